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
