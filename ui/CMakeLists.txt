find_package(Qt6 6.4 REQUIRED COMPONENTS Core Gui Widgets Svg)
# Without COMPONENTS, Debian's VTK looks for Qt 5.
find_package(VTK 9.1 REQUIRED COMPONENTS CommonCore CommonDataModel CommonMath CommonTransforms FiltersCore
    FiltersFlowPaths FiltersGeneral FiltersPoints FiltersSources RenderingContext2D RenderingCore RenderingOpenGL2)

# The window's code is compiled for a quick build; its few loops over cells and pixels ask for more.
if(NOT MSVC)
    string(REPLACE "-O2" "-O1" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
    string(REPLACE "-O1" "-O0" CMAKE_CXX_FLAGS_SANITIZE "${CMAKE_CXX_FLAGS_SANITIZE}")
endif()

# Precompiles HEADERS for a library, and optimises its HOT sources fully.
function(veloscope_ui_library target)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "HEADERS;HOT")
    target_precompile_headers(${target} PRIVATE ${VELOSCOPE_STANDARD_HEADERS} ${arg_HEADERS})
    if(arg_HOT AND NOT MSVC)
        # GCC 12 crashes on a header that was precompiled at another level.
        set_source_files_properties(${arg_HOT} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>
            SKIP_PRECOMPILE_HEADERS ON)
    endif()
endfunction()

foreach(part model scenes canvas panels)
    add_subdirectory(${part})
endforeach()
