include(GNUInstallDirs)
set(share ${CMAKE_INSTALL_DATADIR})
set(documents ${share}/doc/veloscope)

function(veloscope_install_program name)
    install(TARGETS ${name})
    set(page ${CMAKE_CURRENT_BINARY_DIR}/${name}.1)
    configure_file(${name}.1 ${page} @ONLY)
    file(ARCHIVE_CREATE OUTPUT ${page}.gz PATHS ${page} FORMAT raw COMPRESSION GZip COMPRESSION_LEVEL 9)
    install(FILES ${page}.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endfunction()

veloscope_install_program(veloscope-cli)
file(READ ${PROJECT_SOURCE_DIR}/LICENSE LICENSE_TEXT)
configure_file(copyright.in copyright @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/copyright DESTINATION ${documents})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ DESTINATION ${documents})

if(TARGET veloscope)
    veloscope_install_program(veloscope)
    install(FILES veloscope.desktop DESTINATION ${share}/applications)
    install(FILES mime.xml DESTINATION ${share}/mime/packages RENAME veloscope.xml)
    install(FILES org.veloscope.Veloscope.metainfo.xml DESTINATION ${share}/metainfo)
    install(FILES ${PROJECT_SOURCE_DIR}/resources/icons/veloscope.svg DESTINATION ${share}/icons/hicolor/scalable/apps)
    # What is loaded at run time, which dpkg-shlibdeps cannot see.
    set(CPACK_DEBIAN_PACKAGE_DEPENDS "fonts-dejavu-core, libgl1-mesa-dri, qt6-qpa-plugins")
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME veloscope)
set(CPACK_PACKAGE_CONTACT "The Veloscope maintainers")
set(CPACK_PACKAGE_DESCRIPTION "Opens spliced and unspliced single-cell counts, fits each gene's kinetics with
confidence intervals, and shows where the cells are going. A window and a
command line share one project format, which scVelo and CellRank also read.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
