# Also a project of its own, which scripts/portability.py builds for Windows without any library.
cmake_minimum_required(VERSION 3.25)
if(NOT TARGET veloscope_platform)
    project(VeloscopePlatform LANGUAGES CXX)
    include(../../../cmake/Compiler.cmake)
    add_subdirectory(../../../core/platform platform)
    enable_testing()
endif()

find_package(Threads REQUIRED)
add_executable(platform_tests platform_test.cpp)
set_target_properties(platform_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
target_link_libraries(platform_tests PRIVATE veloscope_platform Threads::Threads)
add_test(NAME platform_tests.platform_test COMMAND platform_tests "Müller-β-细胞")
# The test prints this only after every check, so a pass also shows that the console carries UTF-8.
set_tests_properties(platform_tests.platform_test PROPERTIES PASS_REGULAR_EXPRESSION "All passed in Müller-β-细胞")
