veloscope_add_core_tests(preprocess_tests
    knowledge_test.cpp layout_test.cpp
    moments_test.cpp
    neighbours_test.cpp
    pca_test.cpp
    prepare_test.cpp
)
