#include "core/io/anndata/element_writer.h"

#include "core/io/files/atomic_file.h"
#include "core/io/files/text.h"
#include "core/io/hdf5/types.h"

#include <fmt/core.h>
#include <hdf5.h>

#include <algorithm>
#include <cerrno>
#include <limits>

namespace veloscope {
namespace {

/// Passes on the result of an HDF5 call that worked.
hid_t written(hid_t result, const std::string& fileName) {
    if (result < 0) {
        const int cause = errno;
        throw Error(fmt::format("Cannot write {}: {}. Free some space or choose another folder; a file that was "
                                "there before is unchanged.",
                                fileName, cause != 0 ? std::generic_category().message(cause) : "HDF5 failed"));
    }
    return result;
}

Hdf5Handle utf8Type() {
    Hdf5Handle type(H5Tcopy(H5T_C_S1));
    H5Tset_size(type.id(), H5T_VARIABLE);
    H5Tset_cset(type.id(), H5T_CSET_UTF8);
    return type;
}

/// What h5py takes for a Boolean.
Hdf5Handle booleanType() {
    Hdf5Handle type(H5Tenum_create(H5T_NATIVE_INT8));
    for (const std::int8_t value : {0, 1}) {
        H5Tenum_insert(type.id(), value == 0 ? "FALSE" : "TRUE", &value);
    }
    return type;
}

/// Without time stamps, equal results give equal files.
Hdf5Handle creationList(hid_t kind) {
    Hdf5Handle list(H5Pcreate(kind));
    H5Pset_obj_track_times(list.id(), false);
    return list;
}

Hdf5Handle utf8Links() {
    Hdf5Handle list(H5Pcreate(H5P_LINK_CREATE));
    H5Pset_char_encoding(list.id(), H5T_CSET_UTF8);
    return list;
}

Hdf5Handle spaceOfShape(const std::vector<std::int64_t>& shape) {
    const std::vector<hsize_t> extent(shape.begin(), shape.end());
    return Hdf5Handle(shape.empty() ? H5Screate(H5S_SCALAR)
                                    : H5Screate_simple(static_cast<int>(extent.size()), extent.data(), nullptr));
}

std::vector<const char*> pointersTo(std::span<const std::string> texts) {
    std::vector<const char*> pointers;
    pointers.reserve(texts.size());
    for (const std::string& text : texts) {
        pointers.push_back(text.c_str());
    }
    return pointers;
}

} // namespace

LayerWriter::LayerWriter(Hdf5Handle dataset, std::string fileName)
    : dataset_(std::move(dataset)), fileName_(std::move(fileName)) {}

void LayerWriter::writeGene(int gene, std::span<const float> values) const {
    const std::array<hsize_t, 2> corner{0, static_cast<hsize_t>(gene)};
    written(H5Dwrite_chunk(dataset_.id(), H5P_DEFAULT, 0, corner.data(), values.size_bytes(), values.data()),
            fileName_);
}

ElementWriter::ElementWriter(Hdf5Handle handle, std::string fileName, const Progress& progress)
    : handle_(std::move(handle)), fileName_(std::move(fileName)), progress_(&progress) {}

void ElementWriter::writeFile(const std::filesystem::path& file, const Progress& progress,
                              const std::function<void(const ElementWriter& root)>& fill) {
    prepareHdf5();
    const std::string name = pathText(file);
    writeAtomically(file, [&](const std::filesystem::path& temporary) {
        const Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
        H5Pset_file_locking(access.id(), false, true);
        // 1.8 lifts the limit on an attribute's size, which a table's list of columns can reach.
        H5Pset_libver_bounds(access.id(), H5F_LIBVER_V18, H5F_LIBVER_V18);
        // Buffered values would be written on closing a dataset, where a failure goes unseen.
        H5Pset_sieve_buf_size(access.id(), 0);
        errno = 0;
        const hid_t created = written(
            H5Fcreate(hdf5Path(temporary).c_str(), H5F_ACC_TRUNC, creationList(H5P_FILE_CREATE).id(), access.id()),
            name);
        try {
            const ElementWriter root(Hdf5Handle(written(H5Gopen2(created, "/", H5P_DEFAULT), name)), name, progress);
            root.markEncoding("anndata", "0.1.0");
            fill(root);
            progress.throwIfCancelled();
        } catch (...) {
            H5Fclose(created);
            throw;
        }
        written(H5Fclose(created), name);
    });
}

ElementWriter ElementWriter::group(const std::string& name, const char* encoding, const char* version) const {
    const hid_t id =
        H5Gcreate2(handle_.id(), name.c_str(), utf8Links().id(), creationList(H5P_GROUP_CREATE).id(), H5P_DEFAULT);
    ElementWriter member(Hdf5Handle(written(id, fileName_)), fileName_, *progress_);
    member.markEncoding(encoding, version);
    return member;
}

void ElementWriter::writeValues(const std::string& name, const char* encoding, const Values& values) const {
    const Hdf5Handle space = spaceOfShape(values.shape);
    const hid_t id = H5Dcreate2(handle_.id(), name.c_str(), values.type, space.id(), utf8Links().id(),
                                creationList(H5P_DATASET_CREATE).id(), H5P_DEFAULT);
    const ElementWriter dataset(Hdf5Handle(written(id, fileName_)), fileName_, *progress_);
    if (encoding != nullptr) {
        dataset.markEncoding(encoding, "0.2.0");
    }
    if (values.shape.empty()) {
        written(H5Dwrite(id, values.type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data), fileName_);
        return;
    }
    // In slabs, so that a cancel is noticed.
    const std::int64_t width = values.shape.size() > 1 ? values.shape[1] : 1;
    const auto rowBytes = static_cast<std::int64_t>(H5Tget_size(values.type)) * width;
    const std::int64_t slab = (std::int64_t{1} << 22) / (rowBytes + 1) + 1;
    for (std::int64_t first = 0; first < values.shape[0] && width > 0; first += slab) {
        progress_->throwIfCancelled();
        const std::int64_t rows = std::min(slab, values.shape[0] - first);
        const std::array<hsize_t, 2> start{static_cast<hsize_t>(first), 0};
        const std::array<hsize_t, 2> count{static_cast<hsize_t>(rows), static_cast<hsize_t>(width)};
        H5Sselect_hyperslab(space.id(), H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr);
        const char* part = static_cast<const char*>(values.data) + first * rowBytes;
        written(H5Dwrite(id, values.type, spaceOfShape({rows * width}).id(), space.id(), H5P_DEFAULT, part), fileName_);
    }
}

void ElementWriter::writeAttribute(const char* name, const Values& values) const {
    const Hdf5Handle attribute(
        written(H5Acreate2(handle_.id(), name, values.type, spaceOfShape(values.shape).id(), H5P_DEFAULT, H5P_DEFAULT),
                fileName_));
    if (values.data != nullptr) {
        written(H5Awrite(attribute.id(), values.type, values.data), fileName_);
    }
}

void ElementWriter::markEncoding(const char* encoding, const char* version) const {
    textAttribute("encoding-type", encoding);
    textAttribute("encoding-version", version);
}

void ElementWriter::text(const std::string& name, const std::string& value) const {
    const char* pointer = value.c_str();
    writeValues(name, "string", {utf8Type().id(), {}, static_cast<const void*>(&pointer)});
}

void ElementWriter::number(const std::string& name, double value) const {
    writeValues(name, "numeric-scalar", {H5T_NATIVE_DOUBLE, {}, &value});
}

void ElementWriter::integer(const std::string& name, std::int64_t value) const {
    writeValues(name, "numeric-scalar", {H5T_NATIVE_INT64, {}, &value});
}

void ElementWriter::boolean(const std::string& name, bool value) const {
    const std::int8_t byte = value ? 1 : 0;
    writeValues(name, "numeric-scalar", {booleanType().id(), {}, &byte});
}

void ElementWriter::strings(const std::string& name, std::span<const std::string> values) const {
    writeValues(name, "string-array",
                {utf8Type().id(), {std::ssize(values)}, static_cast<const void*>(pointersTo(values).data())});
}

void ElementWriter::booleans(const std::string& name, const std::vector<bool>& values) const {
    const std::vector<std::int8_t> bytes(values.begin(), values.end());
    writeValues(name, "array", {booleanType().id(), {std::ssize(bytes)}, bytes.data()});
}

template <class T> void ElementWriter::array(const std::string& name, const std::vector<T>& values) const {
    writeValues(name, "array", {nativeType<T>(), {std::ssize(values)}, values.data()});
}

template <class T> void ElementWriter::dense(const std::string& name, const Matrix<T>& matrix) const {
    writeValues(name, "array", {nativeType<T>(), {matrix.rows(), matrix.columns()}, matrix.values().data()});
}

ElementWriter ElementWriter::sparseGroup(const std::string& name, int rows, int columns) const {
    ElementWriter matrix = group(name, "csr_matrix");
    const std::array<std::int64_t, 2> shape{rows, columns};
    matrix.writeAttribute("shape", {H5T_NATIVE_INT64, {2}, shape.data()});
    return matrix;
}

template <class T> void ElementWriter::sparse(const std::string& name, const Sparse<T>& matrix) const {
    const ElementWriter parts = sparseGroup(name, matrix.rows, matrix.columns);
    parts.writeValues("data", nullptr, {nativeType<T>(), {std::ssize(matrix.values)}, matrix.values.data()});
    parts.writeValues("indices", nullptr, {H5T_NATIVE_INT32, {std::ssize(matrix.indices)}, matrix.indices.data()});
    // SciPy would widen the indices to match wide offsets.
    if (matrix.offsets.back() <= std::numeric_limits<std::int32_t>::max()) {
        const std::vector<std::int32_t> offsets(matrix.offsets.begin(), matrix.offsets.end());
        parts.writeValues("indptr", nullptr, {H5T_NATIVE_INT32, {std::ssize(offsets)}, offsets.data()});
    } else {
        parts.writeValues("indptr", nullptr, {H5T_NATIVE_INT64, {std::ssize(matrix.offsets)}, matrix.offsets.data()});
    }
}

void ElementWriter::sparseLike(const std::string& name, const std::string& pattern, int rows, int columns,
                               const std::vector<float>& values) const {
    const ElementWriter parts = sparseGroup(name, rows, columns);
    parts.writeValues("data", nullptr, {H5T_NATIVE_FLOAT, {std::ssize(values)}, values.data()});
    parts.link("indices", pattern + "/indices");
    parts.link("indptr", pattern + "/indptr");
}

LayerWriter ElementWriter::layer(const std::string& name, int cells, int genes) const {
    const Hdf5Handle creation = creationList(H5P_DATASET_CREATE);
    const std::array<hsize_t, 2> chunk{static_cast<hsize_t>(cells), 1};
    const float missing = std::numeric_limits<float>::quiet_NaN();
    H5Pset_chunk(creation.id(), 2, chunk.data());
    H5Pset_fill_value(creation.id(), H5T_NATIVE_FLOAT, &missing);
    const hid_t id = H5Dcreate2(handle_.id(), name.c_str(), H5T_NATIVE_FLOAT, spaceOfShape({cells, genes}).id(),
                                H5P_DEFAULT, creation.id(), H5P_DEFAULT);
    const ElementWriter dataset(Hdf5Handle(written(id, fileName_)), fileName_, *progress_);
    dataset.markEncoding("array", "0.2.0");
    return {dataset.handle_, fileName_};
}

void ElementWriter::link(const std::string& name, const std::string& path) const {
    written(H5Lcreate_hard(handle_.id(), path.c_str(), handle_.id(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT),
            fileName_);
}

void ElementWriter::textAttribute(const char* name, const std::string& value) const {
    const char* pointer = value.c_str();
    writeAttribute(name, {utf8Type().id(), {}, static_cast<const void*>(&pointer)});
}

void ElementWriter::stringsAttribute(const char* name, std::span<const std::string> values) const {
    writeAttribute(name, {utf8Type().id(), {std::ssize(values)}, static_cast<const void*>(pointersTo(values).data())});
}

void ElementWriter::booleanAttribute(const char* name, bool value) const {
    const std::int8_t byte = value ? 1 : 0;
    writeAttribute(name, {booleanType().id(), {}, &byte});
}

template void ElementWriter::array(const std::string&, const std::vector<float>&) const;
template void ElementWriter::array(const std::string&, const std::vector<double>&) const;
template void ElementWriter::array(const std::string&, const std::vector<std::int32_t>&) const;
template void ElementWriter::array(const std::string&, const std::vector<std::int64_t>&) const;
template void ElementWriter::dense(const std::string&, const Matrix<float>&) const;
template void ElementWriter::dense(const std::string&, const Matrix<double>&) const;
template void ElementWriter::dense(const std::string&, const Matrix<std::int32_t>&) const;
template void ElementWriter::sparse(const std::string&, const Sparse<float>&) const;
template void ElementWriter::sparse(const std::string&, const Sparse<double>&) const;

} // namespace veloscope
