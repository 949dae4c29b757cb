#!/usr/bin/env bash
# Builds and installs the output that PKG_NAME names.
set -euo pipefail

if [[ $PKG_NAME == veloscope ]]; then
    window=ON component=window
else
    window=OFF component=cli
fi
read -ra toolchain <<<"${CMAKE_ARGS:-}"
cmake -S . -B build -G Ninja "${toolchain[@]}" -DCMAKE_INSTALL_PREFIX="$PREFIX" -DCMAKE_PREFIX_PATH="$PREFIX" \
    -DVELOSCOPE_WINDOW=$window -DVELOSCOPE_TESTS=OFF
cmake --build build --parallel "$CPU_COUNT" --target "$PKG_NAME"
cmake --install build --component $component --strip
cmake -D PREFIX="$PREFIX" -D DESTINATION=licenses -D "PACKAGES=cli11;eigen;fast_float" -P packaging/CollectLicences.cmake
