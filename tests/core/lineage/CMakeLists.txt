veloscope_add_core_tests(lineage_tests editing_test.cpp evidence_test.cpp given_order_test.cpp rates_test.cpp
    shape_test.cpp space_test.cpp tissue_test.cpp tracing_test.cpp)
target_link_libraries(lineage_tests PRIVATE veloscope_lineage_scores veloscope_walk_scores)
