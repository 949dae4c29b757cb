find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET blosc libdeflate liblzf libzstd zlib)
target_link_libraries(veloscope_core PRIVATE HDF5::HDF5 PkgConfig::CODECS)

# Writing.
target_sources(veloscope_core PRIVATE io/atomic_file.cpp io/element_writer.cpp io/h5ad_writer.cpp)

target_sources(veloscope_core PRIVATE
    io/anndata_frames.cpp
    io/anndata_matrices.cpp
    io/columns.cpp
    io/h5ad_reader.cpp
    io/hdf5_filters.cpp
    io/hdf5_node.cpp
    io/hdf5_values.cpp
    io/import.cpp
    io/import_report.cpp
    io/layer_scale.cpp
    io/sample.cpp
    io/sparse_edit.cpp
    io/text.cpp
)
