#include "core/io/anndata/element_writer.h"

#include "core/io/files/atomic_file.h"
#include "core/io/files/text.h"
#include "core/io/hdf5/types.h"
#include "core/platform/file_system.h"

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
        throw WriteError(fmt::format("Cannot write {}: {}. Free some space or choose another folder; a file that was "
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
    return mapped<const char*>(texts, [&](const std::string& text) { return text.c_str(); });
}

} // namespace

ArrayWriter::ArrayWriter(Hdf5Handle dataset, std::string fileName)
    : dataset_(std::move(dataset)), fileName_(std::move(fileName)) {}

void ArrayWriter::append(std::int64_t rows, const void* values) {
    if (rows == 0) {
        return;
    }
    std::array<hsize_t, H5S_MAX_RANK> count{};
    const int rank = H5Sget_simple_extent_dims(Hdf5Handle(H5Dget_space(dataset_.id())).id(), count.data(), nullptr);
    const std::array<hsize_t, H5S_MAX_RANK> start{static_cast<hsize_t>(std::exchange(filled_, filled_ + rows))};
    if (std::cmp_less(std::exchange(count[0], filled_), filled_)) {
        written(H5Dset_extent(dataset_.id(), count.data()), fileName_);
    }
    count[0] = rows;
    const Hdf5Handle inFile(H5Dget_space(dataset_.id()));
    const Hdf5Handle inMemory(H5Screate_simple(rank, count.data(), nullptr));
    const Hdf5Handle type(H5Dget_type(dataset_.id()));
    H5Sselect_hyperslab(inFile.id(), H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr);
    written(H5Dwrite(dataset_.id(), type.id(), inMemory.id(), inFile.id(), H5P_DEFAULT, values), fileName_);
}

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
        // 1.8 lifts the limit on an attribute's size, which a table's list of columns can reach. Only copies
        // of newer elements go beyond it.
        H5Pset_libver_bounds(access.id(), H5F_LIBVER_V18, H5F_LIBVER_LATEST);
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

ElementWriter ElementWriter::slot(const std::string& name, const char* encoding) const {
    const auto existing = contents().find(name);
    return existing ? ElementWriter(existing->handle(), fileName_, *progress_) : group(name, encoding);
}

Hdf5Node ElementWriter::contents() const { return {handle_, fileName_, ""}; }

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
    if (H5Aexists(handle_.id(), name) > 0) {
        written(H5Adelete(handle_.id(), name), fileName_);
    }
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

ElementWriter ElementWriter::sparseGroup(const std::string& name, int rows, int columns, const char* encoding) const {
    ElementWriter matrix = group(name, encoding);
    const std::array<std::int64_t, 2> shape{rows, columns};
    matrix.writeAttribute("shape", {H5T_NATIVE_INT64, {2}, shape.data()});
    return matrix;
}

template <class T> void ElementWriter::sparse(const std::string& name, const Sparse<T>& matrix) const {
    const ElementWriter parts = sparseGroup(name, matrix.rows, matrix.columns);
    parts.writeValues("data", nullptr, {nativeType<T>(), {std::ssize(matrix.values)}, matrix.values.data()});
    parts.writeValues("indices", nullptr, {H5T_NATIVE_INT32, {std::ssize(matrix.indices)}, matrix.indices.data()});
    parts.sparseOffsets(matrix.offsets);
}

void ElementWriter::sparseOffsets(const std::vector<std::int64_t>& offsets) const {
    // SciPy would widen the indices to match wide offsets.
    if (offsets.back() <= std::numeric_limits<std::int32_t>::max()) {
        const std::vector<std::int32_t> narrow(offsets.begin(), offsets.end());
        writeValues("indptr", nullptr, {H5T_NATIVE_INT32, {std::ssize(narrow)}, narrow.data()});
    } else {
        writeValues("indptr", nullptr, {H5T_NATIVE_INT64, {std::ssize(offsets)}, offsets.data()});
    }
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

void ElementWriter::copy(const std::string& name, const Hdf5Node& element) const {
    progress_->throwIfCancelled();
    const Hdf5Handle options(H5Pcreate(H5P_OBJECT_COPY));
    H5Pset_copy_object(options.id(), H5O_COPY_EXPAND_SOFT_LINK_FLAG | H5O_COPY_EXPAND_REFERENCE_FLAG);
    errno = 0;
    if (H5Ocopy(element.handle().id(), ".", handle_.id(), name.c_str(), options.id(), utf8Links().id()) < 0) {
        if (isOutOfRoom(errno)) {
            written(-1, fileName_);
        }
        element.fail("cannot be read");
    }
    // HDF5 gives what a reference points to a second name at the top, where anndata allows none.
    const Hdf5Node root(Hdf5Handle(H5Gopen2(handle_.id(), "/", H5P_DEFAULT)), fileName_, "");
    for (const std::string& member : root.members()) {
        if (member.starts_with("~obj_pointed_by_")) {
            H5Oincr_refcount(root.at(member).handle().id());
            written(H5Ldelete(root.handle().id(), member.c_str(), H5P_DEFAULT), fileName_);
        }
    }
}

void ElementWriter::copyAttributes(const Hdf5Node& element) const {
    std::vector<std::string> names;
    const auto collect = [](hid_t, const char* name, const H5A_info_t*, void* list) -> herr_t {
        static_cast<std::vector<std::string>*>(list)->emplace_back(name);
        return 0;
    };
    H5Aiterate2(element.handle().id(), H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &names);
    for (const std::string& name : names) {
        const auto attribute = element.attribute(name);
        if (!attribute || H5Tdetect_class(attribute->valueType().id(), H5T_REFERENCE) > 0) {
            element.fail("has an attribute that cannot be copied");
        }
        const hid_t type = attribute->valueType().id();
        std::vector<char> bytes(std::max<std::int64_t>(attribute->size(), 1) * H5Tget_size(type));
        if (H5Aread(attribute->handle().id(), type, bytes.data()) < 0) {
            attribute->fail("cannot be read");
        }
        writeAttribute(name.c_str(), {type, attribute->shape(), bytes.data()});
        H5Dvlen_reclaim(type, spaceOfShape(attribute->shape()).id(), H5P_DEFAULT, bytes.data());
    }
}

ArrayWriter ElementWriter::arrayLike(const std::string& name, const Hdf5Node& model,
                                     const std::vector<std::int64_t>& shape) const {
    const Hdf5Handle type(H5Tcopy(model.valueType().id()));
    const hid_t id = H5Dcreate2(handle_.id(), name.c_str(), type.id(), spaceOfShape(shape).id(), utf8Links().id(),
                                creationList(H5P_DATASET_CREATE).id(), H5P_DEFAULT);
    const ElementWriter dataset(Hdf5Handle(written(id, fileName_)), fileName_, *progress_);
    dataset.copyAttributes(model);
    return {dataset.handle_, fileName_};
}

template <class T> ArrayWriter ElementWriter::list(const std::string& name, std::int64_t count) const {
    const hid_t id = H5Dcreate2(handle_.id(), name.c_str(), nativeType<T>(), spaceOfShape({count}).id(), H5P_DEFAULT,
                                creationList(H5P_DATASET_CREATE).id(), H5P_DEFAULT);
    return {Hdf5Handle(written(id, fileName_)), fileName_};
}

ArrayWriter ElementWriter::growingArray(const std::string& name, std::int64_t type, std::int64_t mostValues) const {
    const hsize_t none = 0;
    const hsize_t unlimited = H5S_UNLIMITED;
    const hsize_t chunk = std::clamp<std::int64_t>(mostValues / 64, 256, 1 << 18);
    const Hdf5Handle space(H5Screate_simple(1, &none, &unlimited));
    const Hdf5Handle creation = creationList(H5P_DATASET_CREATE);
    H5Pset_chunk(creation.id(), 1, &chunk);
    // Cached chunks would be written on closing, where a failure goes unseen.
    const Hdf5Handle access(H5Pcreate(H5P_DATASET_ACCESS));
    H5Pset_chunk_cache(access.id(), 0, 0, 1);
    const Hdf5Handle ownType(H5Tcopy(type));
    const hid_t id =
        H5Dcreate2(handle_.id(), name.c_str(), ownType.id(), space.id(), H5P_DEFAULT, creation.id(), access.id());
    return {Hdf5Handle(written(id, fileName_)), fileName_};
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
template ArrayWriter ElementWriter::list<float>(const std::string&, std::int64_t) const;
template ArrayWriter ElementWriter::list<std::int32_t>(const std::string&, std::int64_t) const;
template void ElementWriter::sparse(const std::string&, const Sparse<float>&) const;
template void ElementWriter::sparse(const std::string&, const Sparse<double>&) const;

} // namespace veloscope
