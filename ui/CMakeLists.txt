find_package(Qt6 6.4 REQUIRED COMPONENTS Core Gui Widgets Svg)

foreach(part model scenes canvas panels)
    add_subdirectory(${part})
endforeach()
