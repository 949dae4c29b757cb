#pragma once

#include "core/data/matrix.h"
#include "core/io/hdf5/node.h"

#include <functional>
#include <span>
#include <string>
#include <vector>

namespace veloscope {

/// The fault lies with the file being written, not with one that is read for it.
class WriteError : public Error {
public:
    using Error::Error;
};

/// An array that is filled from its first row on, with values in its own HDF5 type.
class ArrayWriter {
public:
    void append(std::int64_t rows, const void* values);

private:
    friend class ElementWriter;
    ArrayWriter(Hdf5Handle dataset, std::string fileName);

    Hdf5Handle dataset_;
    std::string fileName_;
    std::int64_t filled_ = 0;
};

/// A dense cells × genes layer that is filled a gene at a time. Genes that are never written read as NaN and take
/// no room.
class LayerWriter {
public:
    void writeGene(int gene, std::span<const float> values) const;

private:
    friend class ElementWriter;
    LayerWriter(Hdf5Handle dataset, std::string fileName);

    Hdf5Handle dataset_;
    std::string fileName_;
};

/// A group of an h5ad that is being written, in anndata's 0.8 encodings. It compresses nothing, which would take
/// longer than the analysis. A slash in a name leads into a group. Whatever fails throws an Error.
class ElementWriter {
public:
    /// Has `fill` write the root group. The file appears only if all of it reached the disk.
    static void writeFile(const std::filesystem::path& file, const Progress& progress,
                          const std::function<void(const ElementWriter& root)>& fill);

    [[nodiscard]] ElementWriter group(const std::string& name, const char* encoding = "dict",
                                      const char* version = "0.1.0") const;
    /// The group of that name, which is made if it is not there yet.
    [[nodiscard]] ElementWriter slot(const std::string& name, const char* encoding = "dict") const;
    /// What has been written so far, for reading.
    [[nodiscard]] Hdf5Node contents() const;

    void text(const std::string& name, const std::string& value) const;
    void number(const std::string& name, double value) const;
    void integer(const std::string& name, std::int64_t value) const;
    void boolean(const std::string& name, bool value) const;

    void strings(const std::string& name, std::span<const std::string> values) const;
    void booleans(const std::string& name, const std::vector<bool>& values) const;
    /// T is float, double, std::int32_t or std::int64_t.
    template <class T> void array(const std::string& name, const std::vector<T>& values) const;
    template <class T> void dense(const std::string& name, const Matrix<T>& matrix) const;
    /// T is float or double.
    template <class T> void sparse(const std::string& name, const Sparse<T>& matrix) const;
    [[nodiscard]] LayerWriter layer(const std::string& name, int cells, int genes) const;

    /// An element of another file, as it is stored there.
    void copy(const std::string& name, const Hdf5Node& element) const;
    void copyAttributes(const Hdf5Node& element) const;
    /// With the type and the attributes of `model`.
    [[nodiscard]] ArrayWriter arrayLike(const std::string& name, const Hdf5Node& model,
                                        const std::vector<std::int64_t>& shape) const;
    /// A list of that many floats or std::int32_t, as a part of a sparse matrix.
    template <class T> [[nodiscard]] ArrayWriter list(const std::string& name, std::int64_t count) const;
    /// A list that will have at most `mostValues`.
    [[nodiscard]] ArrayWriter growingArray(const std::string& name, std::int64_t type, std::int64_t mostValues) const;
    /// A sparse matrix without its three arrays, and the last of those.
    [[nodiscard]] ElementWriter sparseGroup(const std::string& name, int rows, int columns,
                                            const char* encoding = "csr_matrix") const;
    void sparseOffsets(const std::vector<std::int64_t>& offsets) const;

    /// A second name for the element at an absolute path. It takes no room, and readers see two equal elements.
    void link(const std::string& name, const std::string& path) const;

    void textAttribute(const char* name, const std::string& value) const;
    void stringsAttribute(const char* name, std::span<const std::string> values) const;
    void booleanAttribute(const char* name, bool value) const;

private:
    /// Values in memory, with their HDF5 type. An empty shape is a scalar.
    struct Values {
        std::int64_t type;
        std::vector<std::int64_t> shape;
        const void* data;
    };

    ElementWriter(Hdf5Handle handle, std::string fileName, const Progress& progress);

    void writeValues(const std::string& name, const char* encoding, const Values& values) const;
    void writeAttribute(const char* name, const Values& values) const;
    void markEncoding(const char* encoding, const char* version) const;

    Hdf5Handle handle_;
    std::string fileName_;
    const Progress* progress_;
};

} // namespace veloscope
