veloscope_add_core_tests(cli_tests program.cpp commands_test.cpp compare_test.cpp real_data_test.cpp refusals_test.cpp)
add_dependencies(cli_tests veloscope-cli)
