# CPack's settings for the .deb.

# The maintainer is whoever builds it and says so, as for Debian's own tools, or else the last commit's author.
function(veloscope_last_commit variable format)
    execute_process(COMMAND git log -1 --format=${format} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
        OUTPUT_VARIABLE value OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    set(${variable} "${value}" PARENT_SCOPE)
endfunction()
veloscope_last_commit(CPACK_PACKAGE_CONTACT "%an <%ae>")
if(DEFINED ENV{DEBFULLNAME} AND DEFINED ENV{DEBEMAIL})
    set(CPACK_PACKAGE_CONTACT "$ENV{DEBFULLNAME} <$ENV{DEBEMAIL}>")
endif()
veloscope_last_commit(date %cD)
if(NOT date)
    string(TIMESTAMP date "%a, %d %b %Y %H:%M:%S +0000" UTC)
endif()
set(CPACK_VELOSCOPE_CHANGELOG ${CMAKE_CURRENT_BINARY_DIR}/changelog)
configure_file(deb/changelog.in ${CPACK_VELOSCOPE_CHANGELOG} @ONLY)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/AddDocuments.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_DESCRIPTION "Opens spliced and unspliced single-cell counts, fits each gene's kinetics with
confidence intervals, and shows where the cells are going. A window and a
command line share one project format, which scVelo and CellRank also read.")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(TARGET veloscope)
    # What is loaded at run time, which dpkg-shlibdeps cannot see.
    set(CPACK_DEBIAN_PACKAGE_DEPENDS "fonts-dejavu-core, libgl1-mesa-dri, qt6-qpa-plugins, qt6-wayland")
endif()
