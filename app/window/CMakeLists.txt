find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets)

add_executable(veloscope WIN32 figure_command.cpp main.cpp)
target_link_libraries(veloscope PRIVATE veloscope_panels)
veloscope_unity_by_folder(veloscope)

# Where packaging/ puts fonts, as seen from the program's folder.
set(fonts ../share/veloscope/fonts)
if(APPLE AND VELOSCOPE_STANDALONE)
    set(fonts ../Resources/veloscope/fonts)
    set_target_properties(veloscope PROPERTIES MACOSX_BUNDLE ON OUTPUT_NAME Veloscope
        MACOSX_BUNDLE_INFO_PLIST ${PROJECT_SOURCE_DIR}/packaging/standalone/Info.plist.in)
endif()
target_compile_definitions(veloscope PRIVATE VELOSCOPE_FONTS_FROM_PROGRAM="${fonts}")
