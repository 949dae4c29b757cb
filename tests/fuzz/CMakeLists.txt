# libFuzzer targets for the text parsers. Only the sources that they need are compiled:
# cmake --preset fuzz && cmake --build --preset fuzz && ctest --preset fuzz
# On Debian they need the packages clang-19 and libclang-rt-19-dev.
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_package(ZLIB REQUIRED)

set(VELOSCOPE_FUZZ_SECONDS 40 CACHE STRING "How long CTest runs each fuzzer")

set(sources data/dataset data/limits data/matrix data/memory data/parallel io/tables/barcodes io/import/cell_matching
    io/tables/columns io/tables/coordinate_columns io/counts/csv_matrix io/files/input_checks io/counts/matrix_market
    data/name_lists io/files/number_text io/tables/records data/sparse_edit io/tables/table io/tables/table_layout
    io/files/text io/files/text_encoding io/files/text_file)
list(TRANSFORM sources REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/core/\\1.cpp")
add_library(veloscope_parsers STATIC ${sources})
set_target_properties(veloscope_parsers PROPERTIES UNITY_BUILD ON)
target_include_directories(veloscope_parsers PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(veloscope_parsers PUBLIC fmt::fmt TBB::tbb ZLIB::ZLIB)

foreach(parser table matrix_market csv_matrix)
    add_executable(fuzz_${parser} fuzz_${parser}.cpp)
    target_link_libraries(fuzz_${parser} PRIVATE veloscope_parsers)
    target_link_options(fuzz_${parser} PRIVATE -fsanitize=fuzzer)
    # New inputs go to the first folder, so the seeds stay as they are.
    set(corpus ${CMAKE_CURRENT_BINARY_DIR}/corpus/${parser})
    file(MAKE_DIRECTORY ${corpus})
    add_test(NAME fuzz_${parser} COMMAND fuzz_${parser} -max_total_time=${VELOSCOPE_FUZZ_SECONDS} -timeout=10 -max_len=600
        -print_final_stats=1 ${corpus} ${CMAKE_CURRENT_SOURCE_DIR}/seeds/${parser})
endforeach()
