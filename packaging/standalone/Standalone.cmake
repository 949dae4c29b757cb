# A disk image for macOS or a zip file for Windows, with the libraries of the active conda environment.
if(APPLE)
    set(CPACK_GENERATOR DragNDrop)
    set(program Veloscope.app)
    set_target_properties(veloscope veloscope-cli PROPERTIES
        INSTALL_RPATH @executable_path/../Frameworks INSTALL_RPATH_USE_LINK_PATH ON)
elseif(WIN32)
    set(CPACK_GENERATOR ZIP)
    set(program bin/veloscope.exe)
    include(InstallRequiredSystemLibraries)
else()
    message(FATAL_ERROR "VELOSCOPE_STANDALONE is for macOS and Windows. On Linux, use ./dev package portable.")
endif()
file(TO_CMAKE_PATH "$ENV{CONDA_PREFIX}" environment)

# On macOS, Qt's tool copies every library and signs the bundle; on Windows it copies only Qt's.
find_package(Qt6 6.5 REQUIRED COMPONENTS Core Gui Widgets)
if(WIN32)
    install(TARGETS veloscope veloscope-cli RUNTIME_DEPENDENCY_SET libraries)
    install(RUNTIME_DEPENDENCY_SET libraries DIRECTORIES ${environment}/Library/bin ${environment}
        PRE_EXCLUDE_REGEXES ^api-ms- ^ext-ms- POST_EXCLUDE_REGEXES "[Ss]ystem32")
endif()
install(CODE "execute_process(COMMAND \"${CMAKE_COMMAND}\" -D \"PREFIX=${environment}\"
    -D \"DESTINATION=\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${documents}/licenses\"
    -P \"${CMAKE_CURRENT_SOURCE_DIR}/CollectLicences.cmake\" COMMAND_ERROR_IS_FATAL ANY)")
qt_generate_deploy_script(TARGET veloscope OUTPUT_SCRIPT deploy CONTENT
    "qt_deploy_runtime_dependencies(EXECUTABLE ${program} NO_TRANSLATIONS
        ADDITIONAL_EXECUTABLES ${CMAKE_INSTALL_BINDIR}/$<TARGET_FILE_NAME:veloscope-cli>)")
install(SCRIPT ${deploy})

set(CPACK_MONOLITHIC_INSTALL ON)
set(CPACK_STRIP_FILES OFF) # it would break the signature
