set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

list(APPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

if(WIN32)
    add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN _CRT_SECURE_NO_WARNINGS)
endif()
if(MSVC)
    add_compile_options(/utf-8 /bigobj /permissive- /Zc:preprocessor)
else()
    set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
    add_compile_options(-Wall -Wextra -fPIC -fno-semantic-interposition)
    # In a unity build GCC takes every source for a header, in which an anonymous type would be a fault.
    add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>)
    # The views are declared as such friends on purpose.
    add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-non-template-friend>)
    if(VELOSCOPE_WERROR)
        add_compile_options(-Werror)
    endif()
endif()

find_program(CCACHE ccache)
if(CCACHE AND NOT MSVC AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    # The sloppiness is what ccache needs to work with precompiled headers.
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1
        CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime ${CCACHE})
endif()

find_program(MOLD mold)
if(MOLD AND LINUX)
    add_link_options(-fuse-ld=mold)
endif()

set(VELOSCOPE_STANDARD_HEADERS <algorithm> <array> <cmath> <filesystem> <functional> <map> <memory> <numeric>
    <optional> <span> <string> <unordered_map> <vector>)

# Compiles the target's sources of each folder as one unit. Highway's sources include themselves, and so stay apart.
function(veloscope_unity_by_folder target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${VELOSCOPE_UNITY} UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    foreach(source ${sources})
        get_filename_component(path ${source} ABSOLUTE)
        file(STRINGS ${path} highway REGEX foreach_target)
        if(NOT highway)
            get_filename_component(folder ${path} DIRECTORY)
            file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${folder})
            string(REPLACE / _ group ${folder})
            set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
        endif()
    endforeach()
endfunction()
