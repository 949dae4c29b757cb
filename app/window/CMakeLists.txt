find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets)

add_executable(veloscope WIN32 figure_command.cpp main.cpp)
target_link_libraries(veloscope PRIVATE veloscope_panels)
