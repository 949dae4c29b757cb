veloscope_add_core_tests(walk_tests accuracy_test.cpp field_test.cpp hitting_test.cpp walk_test.cpp
    ../../support/lineages.cpp)
target_link_libraries(walk_tests PRIVATE veloscope_walk_scores)
