# igraph's CMake package names libraries that Debian does not install with it.
pkg_check_modules(igraph REQUIRED IMPORTED_TARGET GLOBAL igraph)
target_link_libraries(veloscope_core PRIVATE PkgConfig::igraph)

target_sources(veloscope_core PRIVATE
    preprocess/annotations.cpp
    preprocess/dependence.cpp
    preprocess/edges.cpp
    preprocess/genes.cpp
    preprocess/graph.cpp
    preprocess/kernels.cpp
    preprocess/layout.cpp
    preprocess/leiden.cpp
    preprocess/moments.cpp
    preprocess/neighbours.cpp
    preprocess/pca.cpp
    preprocess/prepare.cpp
    preprocess/smoother.cpp
    preprocess/umap.cpp
)
