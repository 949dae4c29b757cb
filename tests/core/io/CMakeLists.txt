veloscope_add_core_tests(io_tests import_support.cpp
    tables/labels_test.cpp tables/table_test.cpp tables/workbook_test.cpp
    hdf5/damaged_hdf5_test.cpp
    rdata/r_objects_test.cpp
    counts/counts_test.cpp counts/one_layer_test.cpp
    import/annotations_test.cpp import/import_test.cpp import/joins_test.cpp import/limits_test.cpp
    import/real_files_test.cpp)
# The tests damage files through HDF5 itself, and make workbooks and packed files of their own.
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(PkgConfig REQUIRED)
pkg_check_modules(PACKERS REQUIRED IMPORTED_TARGET libzip libzstd)
target_link_libraries(io_tests PRIVATE HDF5::HDF5 PkgConfig::PACKERS)
