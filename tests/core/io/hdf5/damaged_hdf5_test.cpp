#include "core/data/random.h"
#include "core/io/hdf5/node.h"
#include "tests/core/io/import_support.h"

#include <hdf5.h>

#include <thread>

using namespace veloscope;
using namespace veloscope::test;

namespace {

/// A copy of a fixture that `change` has been at.
std::filesystem::path edited(Scratch& scratch, const std::string& name, const std::function<void(hid_t)>& change) {
    auto copy = copyFixture(scratch, name);
    prepareHdf5();
    const Hdf5Handle file(H5Fopen(hdf5Path(copy).c_str(), H5F_ACC_RDWR, H5P_DEFAULT));
    change(file.id());
    return copy;
}

std::string errorAfter(const std::string& name, const std::function<void(hid_t)>& change) {
    Scratch scratch;
    return importError({edited(scratch, name, change)});
}

void overwriteValue(hid_t file, const char* path, int place, double value) {
    const Hdf5Handle dataset(H5Dopen2(file, path, H5P_DEFAULT));
    std::vector<double> values(H5Sget_simple_extent_npoints(Hdf5Handle(H5Dget_space(dataset.id())).id()));
    H5Dread(dataset.id(), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data());
    values[(place + values.size()) % values.size()] = value;
    H5Dwrite(dataset.id(), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data());
}

/// Puts a dataset that was never written in the place of another.
void declare(hid_t file, const char* path, std::vector<hsize_t> shape, const char* externalFile = nullptr) {
    H5Ldelete(file, path, H5P_DEFAULT);
    const Hdf5Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
    const Hdf5Handle creation(H5Pcreate(H5P_DATASET_CREATE));
    if (externalFile != nullptr) {
        H5Pset_external(creation.id(), externalFile, 0, H5F_UNLIMITED);
    }
    const Hdf5Handle made(
        H5Dcreate2(file, path, H5T_NATIVE_FLOAT, space.id(), H5P_DEFAULT, creation.id(), H5P_DEFAULT));
}

} // namespace

class DamagedHdf5Test : public QObject {
    Q_OBJECT
private slots:
    void validatesIndicesOffsetsAndCodes() {
        const auto after = [](const char* name, const char* path, int place, double value) {
            return errorAfter(name, [&](hid_t file) { overwriteValue(file, path, place, value); });
        };
        VERIFY_MENTIONS(after("csr_gzip.h5ad", "layers/spliced/indices", 5, 10), "index outside");
        VERIFY_MENTIONS(after("csr_gzip.h5ad", "layers/spliced/indices", 5, -1), "index outside");
        VERIFY_MENTIONS(after("csr_gzip.h5ad", "obs/stage/codes", 0, 3), "category code 3");
        VERIFY_MENTIONS(after("anndata_0_7.h5ad", "obs/stage", 0, -2), "category code -2");
        VERIFY_MENTIONS(after("csr_gzip.h5ad", "layers/unspliced/indptr", 3, 1), "does not ascend");
        VERIFY_MENTIONS(after("csr_gzip.h5ad", "layers/unspliced/indptr", -1, 2e9), "disagree");
    }

    void namesTheCellAndGeneOfABadValue() {
        const auto withValue = [](double value) {
            return [=](hid_t file) { overwriteValue(file, "layers/unspliced", 23, value); };
        };
        VERIFY_MENTIONS(errorAfter("from_seurat.h5ad", withValue(NAN)),
                        "cell \"" + barcodeOf(2) + "\" and gene \"Gene3\"");
        VERIFY_MENTIONS(errorAfter("from_seurat.h5ad", withValue(INFINITY)), "infinite");
        Scratch scratch;
        const auto negative = edited(scratch, "from_seurat.h5ad", withValue(-0.5));
        VERIFY_MENTIONS(importError({negative}), "--preprocess none");
        ImportOptions options;
        options.valuesAsStored = true;
        QCOMPARE(std::ranges::min(importOf({negative}, {}, options).data.unspliced.values), -0.5F);
    }

    void modelValuesMayBeNegative() {
        Scratch scratch;
        const Import read = importOf({edited(scratch, "anndata_0_6.h5ad", [](hid_t file) {
            overwriteValue(file, "layers/spliced/data", 0, -0.5);
            declare(file, "uns/model_values", {1});
            overwriteValue(file, "uns/model_values", 0, 1);
        })});
        QVERIFY(read.data.modelValues);
        QCOMPARE(read.data.spliced.values.front(), -0.5F);
    }

    void aMissingOrEmptyUnsplicedLayerLeavesTheOther() {
        Scratch scratch;
        for (const auto& path :
             {edited(scratch, "csr_gzip.h5ad", [](hid_t file) { H5Ldelete(file, "layers/unspliced", H5P_DEFAULT); }),
              edited(scratch, "version3.loom", [](hid_t file) { declare(file, "layers/unspliced", {10, 36}); })}) {
            const Import read = importOf({path});
            QVERIFY(read.data.spliced == fixtureTruth().spliced && !read.data.hasUnspliced());
            VERIFY_MENTIONS(describe(read.report), "no unspliced counts");
        }
        const auto loom = edited(scratch, "version2.loom", [](hid_t file) { H5Ldelete(file, "layers", H5P_DEFAULT); });
        QCOMPARE(importOf({loom}).data.cellCount(), 36);
    }

    void aDamagedCellRangerFileIsRefused() {
        const auto errorWith = [](const char* path, double value) {
            return errorAfter("cell_ranger_3.h5", [&](hid_t file) { overwriteValue(file, path, 3, value); });
        };
        VERIFY_MENTIONS(errorWith("matrix/indices", 11), "outside the matrix");
        VERIFY_MENTIONS(errorWith("matrix/indptr", 1e6), "cell_ranger_3.h5");
        VERIFY_MENTIONS(
            errorAfter("cell_ranger_3.h5", [](hid_t file) { declare(file, "matrix/barcodes", {40000000000}); }),
            "limit is");
    }

    void neverTakesXForCounts() {
        VERIFY_MENTIONS(
            errorAfter("from_seurat.h5ad", [](hid_t file) { H5Ldelete(file, "layers/spliced", H5P_DEFAULT); }),
            "no spliced layer");
    }

    void checksClaimedSizesBeforeTakingMemory() {
        constexpr hsize_t huge = 40000000000;
        VERIFY_MENTIONS(errorAfter("csr_gzip.h5ad", [](hid_t file) { declare(file, "obs/_index", {huge}); }),
                        "limit is 10,000,000");
        VERIFY_MENTIONS(errorAfter("version2.loom", [](hid_t file) { declare(file, "matrix", {600000, 36}); }),
                        "limits");
        VERIFY_MENTIONS(errorAfter("csr_gzip.h5ad", [](hid_t file) { declare(file, "layers/spliced", {36, huge}); }),
                        "has the shape");
        VERIFY_MENTIONS(errorAfter("csr_gzip.h5ad", [](hid_t file) { declare(file, "obsm/X_umap", {35, 2}); }),
                        "35 rows for 36 cells");
        VERIFY_MENTIONS(errorAfter("csr_gzip.h5ad",
                                   [](hid_t file) {
                                       declare(file, "layers/spliced/data", {huge});
                                       declare(file, "layers/spliced/indices", {huge});
                                   }),
                        "does not hold");
    }

    void readsNothingOutsideTheFileAndNeverLoops() {
        Scratch scratch;
        const auto other = copyFixture(scratch, "csr_gzip.h5ad", "other.h5ad");
        VERIFY_MENTIONS(errorAfter("csr_gzip.h5ad",
                                   [&](hid_t file) {
                                       H5Ldelete(file, "layers", H5P_DEFAULT);
                                       H5Lcreate_external(other.c_str(), "/layers", file, "layers", H5P_DEFAULT,
                                                          H5P_DEFAULT);
                                   }),
                        "in another file");
        VERIFY_MENTIONS(
            errorAfter("csr_gzip.h5ad", [&](hid_t file) { declare(file, "obsm/X_umap", {36, 2}, other.c_str()); }),
            "in another file");
        VERIFY_MENTIONS(
            errorAfter("csr_gzip.h5ad",
                       [](hid_t file) { H5Lcreate_soft("/obsm/loop", file, "obsm/loop", H5P_DEFAULT, H5P_DEFAULT); }),
            "cannot be opened");
        VERIFY_MENTIONS(errorAfter("csr_gzip.h5ad",
                                   [](hid_t file) {
                                       H5Ldelete(file, "obs/stage/categories", H5P_DEFAULT);
                                       H5Lcreate_hard(file, "obs/stage", file, "obs/stage/categories", H5P_DEFAULT,
                                                      H5P_DEFAULT);
                                   }),
                        "is damaged");
    }

    void tellsACutFileFromABrokenChunk() {
        Scratch scratch;
        const std::string whole = contentsOf(fixture("csr_gzip.h5ad"));
        Random random(1);
        for (int round = 0; round < 10; ++round) {
            const std::string part = whole.substr(0, 8 + random.below(static_cast<int>(whole.size()) - 8));
            VERIFY_MENTIONS(importError({scratch.write("cut.h5ad", part)}), "cut short");
        }
        VERIFY_MENTIONS(errorAfter("csr_gzip.h5ad",
                                   [](hid_t file) {
                                       const Hdf5Handle data(H5Dopen2(file, "layers/spliced/data", H5P_DEFAULT));
                                       const hsize_t origin = 0;
                                       H5Dwrite_chunk(data.id(), H5P_DEFAULT, 0, &origin, 8, "not zlib");
                                   }),
                        "cannot be unpacked");
    }

    void silencesTheErrorStackOnEveryThread() {
        H5E_auto2_t printer = nullptr;
        QString message;
        std::thread([&] {
            message = errorOf([] { Hdf5Node::openFile(fixture("fry/quant.json")); });
            H5Eget_auto2(H5E_DEFAULT, &printer, nullptr);
        }).join();
        VERIFY_MENTIONS(message, "not an HDF5 file");
        QVERIFY(printer == nullptr);
    }
};

VELOSCOPE_TEST(DamagedHdf5Test)
#include "damaged_hdf5_test.moc"
