# libFuzzer targets for the text parsers. Only the sources that they need are compiled:
# cmake --preset fuzz && cmake --build --preset fuzz && ctest --preset fuzz
# On Debian they need the packages clang-19 and libclang-rt-19-dev.
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_package(ZLIB REQUIRED)

set(VELOSCOPE_FUZZ_SECONDS 40 CACHE STRING "How long CTest runs each fuzzer")

set(sources data/dataset data/limits data/matrix data/memory data/parallel io/barcodes io/cell_matching io/columns
    io/coordinate_columns io/csv_matrix io/input_checks io/matrix_market io/name_lists io/number_text io/records
    io/sparse_edit io/table io/table_layout io/text io/text_encoding io/text_file)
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
