find_package(CLI11 REQUIRED)

add_executable(veloscope-cli
    command.cpp flags.cpp main.cpp markers_command.cpp run_command.cpp
    simulate_command.cpp table_commands.cpp terminal.cpp)
target_link_libraries(veloscope-cli PRIVATE veloscope_core CLI11::CLI11)
veloscope_unity_by_folder(veloscope-cli)
# The time goes into the core, so this thin layer is compiled for a quick build.
if(NOT MSVC)
    target_compile_options(veloscope-cli PRIVATE -O0)
endif()
