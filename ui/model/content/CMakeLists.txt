add_library(veloscope_content STATIC ../content.cpp colouring.cpp density_grid.cpp embedding.cpp flow.cpp outline.cpp
    summaries.cpp)
target_link_libraries(veloscope_content PUBLIC veloscope_core PRIVATE Qt6::Gui)
veloscope_ui_library(veloscope_content HEADERS <fmt/format.h> HOT density_grid.cpp flow.cpp)
