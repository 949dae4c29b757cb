# libFuzzer targets for the parsers. Only the sources that they need are compiled:
# cmake --preset fuzz && cmake --build --preset fuzz && ctest --preset fuzz
# On Debian they need the packages clang-19 and libclang-rt-19-dev.
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(BZip2 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET blosc expat libdeflate liblzf liblzma libzip libzstd uchardet zlib)

set(VELOSCOPE_FUZZ_SECONDS 40 CACHE STRING "How long CTest runs each fuzzer")

set(core ${PROJECT_SOURCE_DIR}/core)
add_library(veloscope_parsers STATIC)
set_target_properties(veloscope_parsers PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(folder platform data io/files io/tables io/hdf5 io/anndata io/rdata io/counts io/import)
    file(GLOB sources CONFIGURE_DEPENDS ${core}/${folder}/*.cpp)
    list(FILTER sources EXCLUDE REGEX "vector_math|edges|statistics|large_pages") # the sanitizers need their own operator new
    if(folder STREQUAL io/import)
        list(FILTER sources INCLUDE REGEX "cell_matching|plain_names")
    endif()
    string(REPLACE / _ group ${folder})
    target_sources(veloscope_parsers PRIVATE ${sources})
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
endforeach()
target_include_directories(veloscope_parsers PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(veloscope_parsers INTERFACE VELOSCOPE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(veloscope_parsers PUBLIC fmt::fmt TBB::tbb HDF5::HDF5 BZip2::BZip2 PkgConfig::CODECS)

set(r_file_options -max_len=40000 ${PROJECT_SOURCE_DIR}/tests/fixtures/counts/r)
set(workbook_options -max_len=2000)
set(hdf5_options -len_control=0 -max_len=200)
foreach(parser table matrix_market csv_matrix r_file workbook hdf5)
    add_executable(fuzz_${parser} fuzz_${parser}.cpp)
    target_link_libraries(fuzz_${parser} PRIVATE veloscope_parsers)
    target_link_options(fuzz_${parser} PRIVATE -fsanitize=fuzzer)
    # New inputs go to the first folder, so the seeds stay as they are.
    set(corpus ${CMAKE_CURRENT_BINARY_DIR}/corpus/${parser})
    file(MAKE_DIRECTORY ${corpus})
    file(GLOB seeds LIST_DIRECTORIES true ${CMAKE_CURRENT_SOURCE_DIR}/seeds/${parser})
    add_test(NAME fuzz_${parser} COMMAND fuzz_${parser} -max_total_time=${VELOSCOPE_FUZZ_SECONDS} -timeout=10 -max_len=600
        -print_final_stats=1 ${corpus} ${seeds} ${${parser}_options})
endforeach()
