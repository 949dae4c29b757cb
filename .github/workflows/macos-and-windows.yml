name: macOS and Windows

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        system: [macos-14, windows-2022]
    runs-on: ${{ matrix.system }}
    defaults:
      run:
        shell: bash -el {0}
    env:
      MACOSX_DEPLOYMENT_TARGET: "13.3"
    steps:
      # The fixtures' line ends are part of the tests.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - if: runner.os == 'Windows'
        uses: ilammy/msvc-dev-cmd@v1
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-file: packaging/environments/build.yml
          environment-name: veloscope
      - name: Build
        run: cmake --preset conda && cmake --build --preset conda
      - name: Test
        run: ctest --preset conda --exclude-regex interop --no-tests=error
        env:
          QT_QPA_PLATFORM: offscreen
      - name: Package
        run: |
          cmake --preset conda -DVELOSCOPE_STANDALONE=ON
          cmake --build --preset conda --target package
      - uses: actions/upload-artifact@v4
        with:
          name: veloscope-${{ runner.os }}
          path: |
            build-conda/*.dmg
            build-conda/*.zip
