find_package(Qt6 6.4 REQUIRED COMPONENTS Core Test)
# These name each program's folder, which would keep the programs from sharing a precompiled header.
get_target_property(definitions Qt6::Test INTERFACE_COMPILE_DEFINITIONS)
list(FILTER definitions EXCLUDE REGEX QT_TESTCASE_)
set_target_properties(Qt6::Test PROPERTIES INTERFACE_COMPILE_DEFINITIONS "${definitions}")

add_library(veloscope_test_support STATIC support/registry.cpp)
target_link_libraries(veloscope_test_support PUBLIC veloscope_core Qt6::Test)
target_compile_definitions(veloscope_test_support PRIVATE VELOSCOPE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_library(veloscope_test_main OBJECT support/core_main.cpp)
target_link_libraries(veloscope_test_main PUBLIC veloscope_test_support)
target_precompile_headers(veloscope_test_main PRIVATE ${VELOSCOPE_STANDARD_HEADERS} <QTest>)
# Tests spend their time in the libraries, so they are compiled for a quick build.
if(NOT MSVC)
    target_compile_options(veloscope_test_support PUBLIC -O0)
endif()

# One program for a folder's tests, and one CTest entry for each *_test.cpp in it.
function(veloscope_add_tests program)
    add_executable(${program} ${ARGN})
    set_target_properties(${program} PROPERTIES AUTOMOC ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
    target_link_libraries(${program} PRIVATE veloscope_test_support)
    veloscope_unity_by_folder(${program})
    foreach(source ${ARGN})
        if(source MATCHES "([a-z0-9_]+_test)\\.cpp$")
            add_test(NAME ${program}.${CMAKE_MATCH_1} COMMAND ${program} ${CMAKE_MATCH_1})
        endif()
    endforeach()
endfunction()

# The same for tests that need no window.
function(veloscope_add_core_tests program)
    veloscope_add_tests(${program} ${ARGN})
    target_link_libraries(${program} PRIVATE veloscope_test_main)
    target_precompile_headers(${program} REUSE_FROM veloscope_test_main)
endfunction()

foreach(part platform data io preprocess quality paper lineage dynamics walk simulate pipeline contrast project)
    add_subdirectory(core/${part})
endforeach()

# All that tests/core builds and runs, for the asan-core preset.
add_custom_target(core_tests)
get_directory_property(folders SUBDIRECTORIES)
foreach(folder ${folders})
    get_directory_property(programs DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
    add_dependencies(core_tests ${programs})
    set_property(DIRECTORY ${folder} PROPERTY LABELS core)
endforeach()

add_subdirectory(cli)
add_subdirectory(interop)
add_subdirectory(benchmarks)
if(VELOSCOPE_WINDOW)
    add_subdirectory(ui/views)
    add_subdirectory(ui/window)
endif()
