veloscope_add_core_tests(io_tests annotations_test.cpp counts_test.cpp damaged_hdf5_test.cpp import_support.cpp
    import_test.cpp limits_test.cpp real_files_test.cpp table_test.cpp)
# The tests damage files through HDF5 itself.
find_package(HDF5 REQUIRED COMPONENTS C)
target_link_libraries(io_tests PRIVATE HDF5::HDF5)
