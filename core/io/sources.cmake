find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET blosc libdeflate liblzf libzstd zlib)
target_link_libraries(veloscope_core PRIVATE HDF5::HDF5 PkgConfig::CODECS)

# The window reads and writes files on several threads at once. The command line does not, so any HDF5 serves it.
if(VELOSCOPE_WINDOW)
    include(CheckSymbolExists)
    block()
        set(CMAKE_REQUIRED_INCLUDES ${HDF5_INCLUDE_DIRS})
        check_symbol_exists(H5_HAVE_THREADSAFE H5pubconf.h VELOSCOPE_HDF5_THREADSAFE)
    endblock()
    if(NOT VELOSCOPE_HDF5_THREADSAFE)
        unset(VELOSCOPE_HDF5_THREADSAFE CACHE) # so that another HDF5 is checked anew
        message(FATAL_ERROR "The window needs a thread-safe HDF5, and the one in ${HDF5_INCLUDE_DIRS} is not. "
            "Use one built with --enable-threadsafe, such as Debian's, or build only the command line (--preset cli).")
    endif()
endif()

target_sources(veloscope_core PRIVATE
    io/anndata_frames.cpp
    io/anndata_matrices.cpp
    io/annotation_file.cpp
    io/annotations.cpp
    io/atomic_file.cpp
    io/barcodes.cpp
    io/cell_matching.cpp
    io/columns.cpp
    io/coordinate_columns.cpp
    io/count_folders.cpp
    io/count_source.cpp
    io/csv_matrix.cpp
    io/droplets.cpp
    io/element_writer.cpp
    io/file_kind.cpp
    io/h5ad_reader.cpp
    io/h5ad_writer.cpp
    io/hdf5_filters.cpp
    io/hdf5_node.cpp
    io/hdf5_values.cpp
    io/import.cpp
    io/import_report.cpp
    io/input_checks.cpp
    io/layer_names.cpp
    io/layer_scale.cpp
    io/loom_reader.cpp
    io/matrix_market.cpp
    io/name_lists.cpp
    io/number_text.cpp
    io/records.cpp
    io/sample.cpp
    io/sparse_edit.cpp
    io/stack.cpp
    io/table.cpp
    io/table_layout.cpp
    io/text.cpp
    io/text_counts.cpp
    io/text_encoding.cpp
    io/text_file.cpp
)
