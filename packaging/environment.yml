# What ./dev builds and tests with where there is no apt. packages/ lists the same for Debian.
name: veloscope-dev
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
  - vtk-base
  # The tests
  - librsvg
  - poppler
