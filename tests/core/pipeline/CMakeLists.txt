veloscope_add_core_tests(pipeline_tests small_project.cpp
    cell_sets_test.cpp project_file_test.cpp safe_saving_test.cpp tables_test.cpp)
