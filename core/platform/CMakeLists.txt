# All that differs between Linux, macOS and Windows. It needs no other part, so it can be cross-compiled alone.
add_library(veloscope_platform STATIC console.cpp cores.cpp file_system.cpp from_chars.cpp memory.cpp)
get_filename_component(root ../.. ABSOLUTE)
target_include_directories(veloscope_platform PUBLIC ${root})

include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__cpp_lib_to_chars charconv VELOSCOPE_FLOAT_FROM_CHARS)
if(NOT VELOSCOPE_FLOAT_FROM_CHARS)
    find_package(FastFloat REQUIRED)
    target_link_libraries(veloscope_platform PRIVATE FastFloat::fast_float)
endif()

# The sanitizers have an operator new of their own.
if(LINUX AND CMAKE_BUILD_TYPE STREQUAL Release)
    add_library(veloscope_large_pages OBJECT large_pages.cpp)
    target_sources(veloscope_platform INTERFACE
        $<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:$<TARGET_OBJECTS:veloscope_large_pages>>)
endif()

if(WIN32)
    set(manifest ${CMAKE_CURRENT_SOURCE_DIR}/utf8.manifest)
    if(MINGW)
        # Its linker takes a manifest only as a resource, of type 24.
        file(CONFIGURE OUTPUT manifest.rc CONTENT "1 24 \"${manifest}\"\n")
        set(manifest ${CMAKE_CURRENT_BINARY_DIR}/manifest.rc)
    endif()
    target_sources(veloscope_platform INTERFACE $<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:${manifest}>)
endif()
