# For ./dev package conda.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - patchelf
  - rattler-build
