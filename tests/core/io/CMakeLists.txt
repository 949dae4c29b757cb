veloscope_add_core_tests(io_tests import_support.cpp
    tables/table_test.cpp
    hdf5/damaged_hdf5_test.cpp
    counts/counts_test.cpp
    import/annotations_test.cpp import/import_test.cpp import/limits_test.cpp import/real_files_test.cpp)
# The tests damage files through HDF5 itself.
find_package(HDF5 REQUIRED COMPONENTS C)
target_link_libraries(io_tests PRIVATE HDF5::HDF5)
