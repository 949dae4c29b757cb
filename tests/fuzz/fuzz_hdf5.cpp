// Changing bytes would test the HDF5 library. So the input is a list of edits, made through that library to a good
// h5ad or loom, and what is tested is our reading of files that are sound HDF5 with anything in them.

#include "core/io/counts/h5ad_reader.h"
#include "core/io/counts/loom_reader.h"
#include "core/io/files/text_encoding.h"
#include "tests/fuzz/fuzz_support.h"

#include <fuzzer/FuzzedDataProvider.h>
#include <hdf5.h>

#ifndef VELOSCOPE_SOURCE_DIR // clang-tidy reads this file without the fuzz preset
#define VELOSCOPE_SOURCE_DIR "."
#endif

using namespace veloscope;

namespace {

std::vector<std::string> pathsIn(hid_t file) {
    std::vector<std::string> paths;
    const auto collect = [](hid_t, const char* name, const H5L_info_t*, void* list) -> herr_t {
        static_cast<std::vector<std::string>*>(list)->emplace_back(name);
        return 0;
    };
    H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, collect, &paths);
    return paths;
}

/// Values of any type and shape, for a dataset or an attribute.
struct Values {
    Hdf5Handle type;
    Hdf5Handle space;
    std::vector<hsize_t> shape;
    std::string bytes;

    explicit Values(FuzzedDataProvider& input) {
        type = Hdf5Handle(
            H5Tcopy(input.PickValueInArray({H5T_NATIVE_INT8, H5T_NATIVE_UINT8, H5T_NATIVE_INT32, H5T_STD_I64BE,
                                            H5T_NATIVE_UINT64, H5T_NATIVE_FLOAT, H5T_NATIVE_DOUBLE, H5T_C_S1})));
        if (H5Tget_class(type.id()) == H5T_STRING) {
            H5Tset_size(type.id(), input.ConsumeIntegralInRange(1, 24));
        }
        shape.resize(input.ConsumeIntegralInRange(0, 3));
        std::ranges::generate(shape, [&] { return input.PickValueInArray({0, 1, 2, 3, 10, 11, 36, 37}); });
        space = Hdf5Handle(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
        const std::string pattern = input.ConsumeRandomLengthString(48) + '\0';
        bytes.resize(H5Tget_size(type.id()) * H5Sget_simple_extent_npoints(space.id()));
        for (std::size_t i = 0; i < bytes.size(); ++i) {
            bytes[i] = pattern[i % pattern.size()];
        }
    }
};

void replaceDataset(hid_t file, const std::string& path, FuzzedDataProvider& input) {
    const Values values(input);
    const Hdf5Handle creation(H5Pcreate(H5P_DATASET_CREATE));
    const bool chunked = input.ConsumeBool() && !values.shape.empty() && !values.bytes.empty();
    if (chunked) {
        H5Pset_chunk(creation.id(), static_cast<int>(values.shape.size()), values.shape.data());
        H5Pset_filter(creation.id(), input.PickValueInArray({1, 2, 32000, 32001, 32015}), H5Z_FLAG_OPTIONAL, 0,
                      nullptr);
    }
    H5Ldelete(file, path.c_str(), H5P_DEFAULT);
    const Hdf5Handle made(
        H5Dcreate2(file, path.c_str(), values.type.id(), values.space.id(), H5P_DEFAULT, creation.id(), H5P_DEFAULT));
    if (chunked) { // bytes that only claim to be compressed
        const std::vector<hsize_t> origin(values.shape.size());
        H5Dwrite_chunk(made.id(), H5P_DEFAULT, input.ConsumeBool() ? 1 : 0, origin.data(), values.bytes.size(),
                       values.bytes.data());
    } else {
        H5Dwrite(made.id(), values.type.id(), H5S_ALL, H5S_ALL, H5P_DEFAULT, values.bytes.data());
    }
}

void replaceAttribute(hid_t file, const std::string& path, FuzzedDataProvider& input) {
    const char* name = input.PickValueInArray({"encoding-type", "shape", "_index", "column-order", "categories",
                                               "ordered", "h5sparse_shape", "h5sparse_format", "MatrixName"});
    const Values values(input);
    const Hdf5Handle object(H5Oopen(file, path.c_str(), H5P_DEFAULT));
    H5Adelete(object.id(), name);
    const Hdf5Handle made(H5Acreate2(object.id(), name, values.type.id(), values.space.id(), H5P_DEFAULT, H5P_DEFAULT));
    H5Awrite(made.id(), values.type.id(), values.bytes.data());
}

void edit(FuzzedDataProvider& input) {
    const Hdf5Handle file(H5Fopen(test::scratchFile().c_str(), H5F_ACC_RDWR, H5P_DEFAULT));
    const std::vector<std::string> paths = pathsIn(file.id());
    const auto anyPath = [&] { return paths[input.ConsumeIntegralInRange<std::size_t>(0, paths.size() - 1)]; };
    for (int edits = 0; edits < 4 && input.remaining_bytes() > 0; ++edits) {
        const std::string path = anyPath();
        const int kind = input.ConsumeIntegralInRange(0, 3);
        if (kind == 0) {
            replaceDataset(file.id(), path, input);
        } else if (kind == 1) {
            replaceAttribute(file.id(), path, input);
        } else if (H5Ldelete(file.id(), path.c_str(), H5P_DEFAULT) >= 0 && kind == 2) {
            H5Lcreate_soft(('/' + anyPath()).c_str(), file.id(), path.c_str(), H5P_DEFAULT, H5P_DEFAULT);
        }
    }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    FuzzedDataProvider input(bytes, size);
    const std::filesystem::path name = input.PickValueInArray({"csr_gzip.h5ad", "csc_lzf.h5ad", "dense_blosc.h5ad",
                                                               "nullable.h5ad", "anndata_0_6.h5ad", "anndata_0_7.h5ad",
                                                               "from_seurat.h5ad", "version2.loom", "version3.loom"});
    std::filesystem::copy_file(VELOSCOPE_SOURCE_DIR "/tests/fixtures/counts" / name, test::scratchFile(),
                               std::filesystem::copy_options::overwrite_existing);
    prepareHdf5();
    edit(input);
    try {
        Sample sample;
        const auto read = name.extension() == ".loom" ? readLoomSample : readH5adSample;
        read(Hdf5Node::openFile(test::scratchFile()), {}, sample, {});
        test::requireWellFormed(sample.data);
    } catch (const Error& error) {
        test::require(isUtf8(error.what()));
    }
    return 0;
}
