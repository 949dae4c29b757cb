# Run by CPack on the installed files: adds and compresses the documents that Debian's policy asks for.
if(NOT CPACK_PACKAGE_CONTACT)
    message(FATAL_ERROR "The .deb needs a maintainer. Outside a git checkout, set DEBFULLNAME and DEBEMAIL.")
endif()

set(share ${CPACK_TEMPORARY_DIRECTORY}/usr/share)
set(documents ${share}/doc/veloscope)
# Not file(INSTALL), which would add CPack's DESTDIR once more.
file(MAKE_DIRECTORY ${documents}/licenses)
file(COPY_FILE ${CPACK_VELOSCOPE_CHANGELOG} ${documents}/changelog)
foreach(library cli11 eigen3)
    file(COPY_FILE /usr/share/doc/lib${library}-dev/copyright ${documents}/licenses/${library})
endforeach()

file(GLOB pages ${share}/man/man1/*.1)
execute_process(COMMAND gzip -9 --no-name ${documents}/changelog ${pages} COMMAND_ERROR_IS_FATAL ANY)
