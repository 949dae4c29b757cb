#pragma once

#include "core/data/progress.h"

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace veloscope {

/// Silences HDF5's error stack on this thread and registers LZF, Blosc and zstd. Call it before any direct use of HDF5.
void prepareHdf5();

/// A path as HDF5 takes it. Unlike pathText(), it leaves bytes that are not UTF-8 as they are.
std::string hdf5Path(const std::filesystem::path& file);

/// Shares ownership of an HDF5 identifier of any kind. A negative one is a failed call's.
class Hdf5Handle {
public:
    explicit Hdf5Handle(std::int64_t id = -1) : id_(id) {}
    Hdf5Handle(const Hdf5Handle& other);
    Hdf5Handle(Hdf5Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
    Hdf5Handle& operator=(Hdf5Handle other) noexcept {
        std::swap(id_, other.id_);
        return *this;
    }
    ~Hdf5Handle();

    [[nodiscard]] bool valid() const { return id_ >= 0; }
    [[nodiscard]] std::int64_t id() const;

private:
    std::int64_t id_;
};

/// Rows and columns of a dataset of one or two dimensions.
struct Hdf5Block {
    std::int64_t firstRow = 0;
    std::int64_t rows = 0;
    std::int64_t firstColumn = 0;
    std::int64_t columns = 1;
};

/// A group, a dataset, an attribute or a field of a compound dataset, open for reading. It keeps its file open.
/// Whatever fails throws an Error that names the file and the place in it. Nothing outside the file is ever read.
class Hdf5Node {
public:
    enum class Type : std::uint8_t { Group, Integer, Real, Boolean, Text, Compound, Other };

    /// The root group.
    static Hdf5Node openFile(const std::filesystem::path& file);

    /// For an object that is open already, as in a file being written.
    Hdf5Node(Hdf5Handle handle, std::string fileName, std::string path);

    [[nodiscard]] std::filesystem::path file() const;
    [[nodiscard]] const std::string& fileName() const { return fileName_; }
    [[nodiscard]] const std::string& path() const { return path_; }
    [[nodiscard]] Type type() const { return type_; }
    [[nodiscard]] bool isGroup() const { return type_ == Type::Group; }
    [[nodiscard]] bool isNumeric() const {
        return type_ == Type::Integer || type_ == Type::Real || type_ == Type::Boolean;
    }
    /// Empty for a scalar or a group.
    [[nodiscard]] const std::vector<std::int64_t>& shape() const { return shape_; }
    /// The number of values that it claims to hold.
    [[nodiscard]] std::int64_t size() const { return size_; }

    /// The members of a group, or the fields of a compound dataset.
    [[nodiscard]] std::vector<std::string> members() const;
    /// A member, or a path such as "uns/veloscope/seed".
    [[nodiscard]] std::optional<Hdf5Node> find(std::string_view name) const;
    [[nodiscard]] Hdf5Node at(std::string_view name) const;
    /// Whether the member is a second name for `other`.
    [[nodiscard]] bool sameMember(const std::string& name, const Hdf5Node& other) const;
    [[nodiscard]] std::optional<Hdf5Node> attribute(const std::string& name) const;
    /// Empty if there is no such attribute with one string in it.
    [[nodiscard]] std::string textAttribute(const std::string& name) const;

    /// All values in row-major order, converted. T is float, double, std::int32_t or std::int64_t.
    template <class T> [[nodiscard]] std::vector<T> numbers(const Progress& progress = {}) const;
    /// A part of a plain dataset in row-major order. Compressed chunks are decoded in parallel.
    template <class T> void readBlock(const Hdf5Block& block, std::span<T> values) const;
    /// Always valid UTF-8.
    [[nodiscard]] std::vector<std::string> strings(const Progress& progress = {}) const;
    /// Integers of up to 64 bits, signed or not, written out in full.
    [[nodiscard]] std::vector<std::string> digits() const;
    /// The only value of a scalar or of an array of one.
    [[nodiscard]] double number() const;
    [[nodiscard]] std::string text() const;

    /// Rows and columns of a chunk; blocks aligned to it are read fastest. 1 × all columns if there are no chunks.
    [[nodiscard]] std::array<std::int64_t, 2> chunkShape() const;
    /// False for a dataset that was declared and never written.
    [[nodiscard]] bool isStored() const;
    /// Checks that the values exist and that `bytesEach` for each of them fit in memory.
    void requireRoom(double bytesEach) const;

    /// Throws "FILE is damaged: PATH `problem`. …".
    [[noreturn]] void fail(std::string_view problem) const;

    // For copying values without converting them.
    [[nodiscard]] const Hdf5Handle& handle() const { return handle_; }
    [[nodiscard]] const Hdf5Handle& valueType() const { return valueType_; }
    /// Neither a group, an attribute nor a field.
    [[nodiscard]] bool isPlainDataset() const;
    /// Throws if it is compressed in a way that we cannot undo.
    void requireFilters() const;

private:
    [[nodiscard]] std::optional<Hdf5Node> member(const std::string& name) const;
    [[nodiscard]] std::optional<Hdf5Node> field(const std::string& name) const;
    void countValues();
    /// Through HDF5's own conversions and filters. No block means everything.
    void readThroughHdf5(std::int64_t memoryType, const Hdf5Block* block, void* values) const;

    Hdf5Handle handle_;
    Hdf5Handle valueType_;
    std::string fileName_;
    std::string path_;
    std::string field_; ///< of a compound dataset; its own dimensions follow the dataset's in shape_
    int fieldRank_ = 0;
    bool isAttribute_ = false;
    Type type_ = Type::Group;
    std::vector<std::int64_t> shape_;
    std::int64_t size_ = 0;
};

} // namespace veloscope
