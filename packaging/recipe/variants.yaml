# For a build outside conda-forge, whose own pins take this file's place.
c_stdlib:
  - if: linux
    then: sysroot
  - if: osx
    then: macosx_deployment_target
c_stdlib_version:
  - if: linux
    then: "2.34"
  - if: osx
    then: "13.3"
# As VTK has them. Alone, the command line would take later ones, and could not be installed beside the window.
fmt:
  - "12.1"
libdeflate:
  - "1.25"
