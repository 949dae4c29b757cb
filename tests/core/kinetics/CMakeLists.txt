veloscope_add_core_tests(kinetics_tests clock_test.cpp curve_test.cpp fit_test.cpp inference_test.cpp
    likelihood_test.cpp)
target_link_libraries(kinetics_tests PRIVATE veloscope_kinetics_scores)
