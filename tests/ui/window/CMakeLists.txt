find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets)

# The model's tests link no widgets, so that they are small enough for the thread sanitizer.
add_library(veloscope_model_fixtures STATIC fixtures.cpp)
target_link_libraries(veloscope_model_fixtures PUBLIC veloscope_model veloscope_test_support)
veloscope_add_tests(model_tests model_main.cpp document_test.cpp random_edits_test.cpp kept_edits_test.cpp runner_test.cpp)
target_link_libraries(model_tests PRIVATE veloscope_model_fixtures)

add_library(veloscope_window_driver STATIC driver.cpp)
target_link_libraries(veloscope_window_driver PUBLIC veloscope_model_fixtures veloscope_panels)
target_precompile_headers(veloscope_window_driver PRIVATE ${VELOSCOPE_STANDARD_HEADERS} <QMainWindow> <QMenu> <QTest>)
veloscope_add_tests(window_tests window_main.cpp cell_sets_test.cpp exploring_test.cpp figure_command_test.cpp
    import_page_test.cpp journey_test.cpp lineage_window_test.cpp opening_test.cpp pictures_test.cpp
    quality_window_test.cpp random_clicks_test.cpp saving_test.cpp study_window_test.cpp tissue_window_test.cpp)
add_dependencies(window_tests veloscope)
target_link_libraries(window_tests PRIVATE veloscope_scenes veloscope_lineage_scores veloscope_walk_scores)
# On a shared display they would take each other's focus and clipboard.
foreach(name cell_sets exploring import_page journey lineage_window opening quality_window random_clicks saving
    study_window tissue_window)
    set_tests_properties(window_tests.${name}_test PROPERTIES RESOURCE_LOCK display)
endforeach()

add_executable(veloscope_pictures pictures_main.cpp)
set_target_properties(veloscope_pictures PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
foreach(program window_tests veloscope_pictures)
    target_link_libraries(${program} PRIVATE veloscope_window_driver)
    target_precompile_headers(${program} REUSE_FROM veloscope_window_driver)
endforeach()
