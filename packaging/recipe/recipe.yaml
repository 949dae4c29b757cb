context:
  version: 0.2.0

recipe:
  name: veloscope
  version: ${{ version }}

# For conda-forge, give a release's url and sha256 instead.
source:
  path: ../..

build:
  number: 0
  skip: win

outputs:
  - package:
      name: veloscope-cli
    build:
      script: build.sh
    requirements:
      build:
        - ${{ compiler('c') }}
        - ${{ compiler('cxx') }}
        - ${{ stdlib('c') }}
        - cmake
        - ninja
        - pkg-config
      host:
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
        - libxml2-devel # named by igraph's pkg-config file
        - libzip
        - tbb-devel
        - uchardet
        - zlib
        - zstd
    tests:
      - script:
          - veloscope-cli --version | grep -F ${{ version }}
          - veloscope-cli simulate branching --cells 600 -o counts.h5ad
          - veloscope-cli run counts.h5ad -o project.h5ad
          - veloscope-cli export project.h5ad --table genes -o - | grep ^gene,

  - package:
      name: veloscope
    build:
      script: build.sh
    requirements:
      build:
        - ${{ compiler('c') }}
        - ${{ compiler('cxx') }}
        - ${{ stdlib('c') }}
        - cmake
        - ninja
        - pkg-config
      host:
        - blosc
        - bzip2
        - cli11
        - eigen
        - expat
        - fast_float
        - fmt
        - font-ttf-dejavu-sans-mono
        - hdf5 * nompi*
        - igraph
        - libdeflate
        - libhwy
        - libiconv
        - liblzf
        - liblzma-devel
        - libxml2-devel
        - libzip
        - qt6-main
        - tbb-devel
        - uchardet
        - vtk
        - zlib
        - zstd
        - if: linux
          then: libgl-devel
      run:
        - ${{ pin_subpackage('veloscope-cli', exact=True) }}
        - font-ttf-dejavu-sans-mono # has DejaVu Sans too
    tests:
      - script:
          - veloscope-cli simulate branching --cells 600 -o counts.h5ad
          - veloscope-cli run counts.h5ad -o project.h5ad
          - veloscope project.h5ad --figure phase -o figure.pdf
          - grep -a DejaVuSans figure.pdf

about:
  summary: RNA velocity with error bars
  description: |
    Opens spliced and unspliced single-cell counts, fits each gene's kinetics with confidence intervals, and shows where
    the cells are going. veloscope is the window. veloscope-cli is the command line alone, without Qt and VTK.
  # The source's licence, and igraph's as it extends to the programs.
  license: BSD-3-Clause AND GPL-3.0-or-later
  license_file:
    - LICENSE
    - licenses/
