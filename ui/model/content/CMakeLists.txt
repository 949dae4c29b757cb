add_library(veloscope_content STATIC ../content.h)
target_link_libraries(veloscope_content PUBLIC veloscope_core PRIVATE Qt6::Gui)
veloscope_ui_library(veloscope_content HEADERS <fmt/format.h>)
