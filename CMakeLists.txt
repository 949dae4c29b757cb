cmake_minimum_required(VERSION 3.25)
# C is enabled because FindHDF5 needs it.
project(Veloscope VERSION 0.2.0 DESCRIPTION "RNA velocity with error bars" LANGUAGES C CXX)

option(VELOSCOPE_WINDOW "Build the window; without it only the command line, which needs no Qt or VTK" ON)
option(VELOSCOPE_TESTS "Build the tests and benchmarks" ${VELOSCOPE_WINDOW})
option(VELOSCOPE_WERROR "Treat warnings as errors" OFF)
option(VELOSCOPE_STANDALONE "On macOS and Windows, install with the libraries of the conda environment" OFF)
option(VELOSCOPE_FUZZ "Build only the fuzzers; needs Clang" OFF)

include(cmake/Compiler.cmake)

if(VELOSCOPE_FUZZ)
    enable_testing()
    add_subdirectory(tests/fuzz)
    return()
endif()

include(cmake/Layers.cmake)
add_subdirectory(core)
if(VELOSCOPE_WINDOW)
    add_subdirectory(ui)
endif()
add_subdirectory(app)
add_subdirectory(packaging)
if(VELOSCOPE_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
