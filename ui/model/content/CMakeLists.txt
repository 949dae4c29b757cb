add_library(veloscope_content STATIC colouring.cpp content.cpp density_grid.cpp embedding.cpp flow.cpp numbers.cpp
    outline.cpp steps.cpp summaries.cpp text.cpp wording.cpp)
target_link_libraries(veloscope_content PUBLIC veloscope_core Qt6::Core PRIVATE Qt6::Gui)
veloscope_ui_library(veloscope_content HEADERS <QLocale> <QStringList> HOT density_grid.cpp flow.cpp)
