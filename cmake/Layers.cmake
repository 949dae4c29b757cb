# The folders of the source, lowest first. A file may include only from its own folder and those before it.
set(layers
    core/platform core/data core/markov core/preprocess core/quality
    core/dynamics core/walk
    core/lineage/space core/lineage/shape core/lineage/graph core/lineage/edits
    core/lineage/direction core/lineage/trends core/lineage/rates core/lineage
    core/paper/genes core/paper
    core/io/files core/io/tables core/io/hdf5 core/io/anndata core/io/rdata core/io/counts core/io/import
    core/simulate core/pipeline core/contrast core/project
    ui/model/content ui/model/content/views ui/model/document ui/model/files ui/model/feeds ui/model
    ui/scenes/parts ui/scenes/space ui/scenes/views ui/scenes
    ui/canvas
    ui/panels/parts ui/panels/dialogs ui/panels/menus ui/panels/sidebar ui/panels
    app/cli app/window)

get_filename_component(root ${CMAKE_CURRENT_LIST_DIR} DIRECTORY)
if(NOT CMAKE_SCRIPT_MODE_FILE)
    add_custom_target(veloscope_layers COMMAND ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_LIST_FILE}
        COMMENT "Checking the order of includes")
    return()
endif()

file(GLOB_RECURSE files RELATIVE ${root} ${root}/core/*.h ${root}/core/*.cpp ${root}/ui/*.h ${root}/ui/*.cpp
    ${root}/app/*.h ${root}/app/*.cpp)
foreach(file ${files})
    get_filename_component(folder ${file} DIRECTORY)
    list(FIND layers ${folder} own)
    if(own EQUAL -1)
        message(SEND_ERROR "${folder} has no place among the layers. Give it one in cmake/Layers.cmake.")
        continue()
    endif()
    file(STRINGS ${root}/${file} reaches REGEX "[.>]analysis[^a-z]|^#include \"core/([^d]|dynamics)")
    if(reaches AND folder MATCHES ^ui/scenes)
        message(SEND_ERROR "${file} reaches into the analysis. A scene draws only what its content holds.")
    endif()
    file(STRINGS ${root}/${file} includes REGEX "^#include \".+/")
    foreach(line ${includes})
        string(REGEX REPLACE "^#include \"(.+)/[^/]+\".*" "\\1" included "${line}")
        list(FIND layers ${included} other)
        if(other EQUAL -1 OR other GREATER own)
            message(SEND_ERROR "${file} includes from ${included}, which does not come before ${folder}.")
        endif()
    endforeach()
endforeach()
