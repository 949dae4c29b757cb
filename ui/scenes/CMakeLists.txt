file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(veloscope_scenes STATIC ${sources})
target_link_libraries(veloscope_scenes PUBLIC veloscope_content Qt6::Gui VTK::RenderingContext2D
    PRIVATE VTK::FiltersCore VTK::FiltersGeneral VTK::FiltersSources VTK::RenderingOpenGL2)
veloscope_ui_library(veloscope_scenes HEADERS <QColor> <QPolygonF> <QRectF> <QStringList> <vtkContextItem.h>
    HOT parts/cloud.cpp)
veloscope_unity_by_folder(veloscope_scenes)
