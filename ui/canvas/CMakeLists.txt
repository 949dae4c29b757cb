find_package(hwy REQUIRED)

add_library(veloscope_canvas STATIC clipping.cpp dot_raster.cpp figure.cpp figure_plan.cpp painter_device.cpp
    scene_widget.cpp scene_widget_state.cpp)
set_target_properties(veloscope_canvas PROPERTIES AUTOMOC ON)
target_link_libraries(veloscope_canvas PUBLIC veloscope_content Qt6::Widgets
    PRIVATE veloscope_scenes Qt6::Svg hwy::hwy)
veloscope_ui_library(veloscope_canvas HEADERS <QPainter> <QWidget> <vtkContextItem.h> HOT dot_raster.cpp)
veloscope_unity_by_folder(veloscope_canvas)
