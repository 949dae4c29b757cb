# What builds and tests Veloscope where there is no apt. ../packages lists the same for Debian.
channels:
  - conda-forge
  - nodefaults
dependencies:
  # Tools
  - c-compiler
  - ccache
  - cmake >=3.25
  - cxx-compiler
  - ninja
  - pkg-config
  # The command line
  - blosc
  - bzip2
  - cli11
  - eigen
  - expat
  - fast_float
  - fmt
  - hdf5 * nompi*
  - igraph
  - libdeflate
  - libhwy
  - libiconv
  - liblzf
  - liblzma-devel
  - libzip
  - tbb-devel
  - uchardet
  - zlib
  - zstd
  # The window
  - font-ttf-dejavu-sans-mono # has DejaVu Sans too
  - qt6-main
  - vtk # the CMake files of vtk-base name libraries that only this brings
  # The tests
  - librsvg
  - poppler
