veloscope_add_core_tests(project_tests small_project.cpp cluster_edits_test.cpp
    cell_sets_test.cpp foreign_entries_test.cpp project_file_test.cpp safe_saving_test.cpp sample_sheet_test.cpp
    tables_test.cpp)
set_tests_properties(project_tests.safe_saving_test PROPERTIES
    ENVIRONMENT LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/full_disk.supp)
