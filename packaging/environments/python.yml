# The Python that the pins in tests/requirements.txt are for.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python 3.11.*
