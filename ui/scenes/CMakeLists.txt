add_library(veloscope_scenes STATIC
    cloud.cpp lanes.cpp legend.cpp name_layout.cpp plot.cpp scene.cpp sketch.cpp style.cpp ticks.cpp view.cpp
    bandwidth_view.cpp clock_view.cpp counts_view.cpp embedding_view.cpp gene_views.cpp hitting_view.cpp rates_view.cpp)
target_link_libraries(veloscope_scenes PUBLIC veloscope_content Qt6::Gui VTK::RenderingContext2D)
veloscope_ui_library(veloscope_scenes HEADERS <QColor> <QPolygonF> <QRectF> <QStringList> <vtkContextItem.h> HOT cloud.cpp)
