find_package(Qt6 6.4 REQUIRED COMPONENTS Svg Widgets)

veloscope_add_tests(view_tests main.cpp fixtures.cpp content_test.cpp figure_test.cpp flow_test.cpp lineage_views_test.cpp painting_test.cpp
    scene_widget_test.cpp space_flow_test.cpp)
target_link_libraries(view_tests PRIVATE veloscope_canvas veloscope_scenes Qt6::Svg)
target_precompile_headers(view_tests PRIVATE ${VELOSCOPE_STANDARD_HEADERS} <QPainter> <QTest> <QWidget>)

foreach(scale 1.5 2)
    add_test(NAME view_tests.scene_widget_test.scale_${scale} COMMAND view_tests scene_widget_test)
    set_tests_properties(view_tests.scene_widget_test.scale_${scale} PROPERTIES ENVIRONMENT QT_SCALE_FACTOR=${scale})
endforeach()
