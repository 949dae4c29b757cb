file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(veloscope_content STATIC ${sources})
target_link_libraries(veloscope_content PUBLIC veloscope_core Qt6::Core
    PRIVATE Qt6::Gui VTK::FiltersFlowPaths VTK::FiltersPoints)
veloscope_ui_library(veloscope_content HEADERS <QLocale> <QStringList> HOT density_grid.cpp flow.cpp)
veloscope_unity_by_folder(veloscope_content)
