// The half of Hdf5Node that reads values.

#include "core/data/limits.h"
#include "core/data/lists.h"
#include "core/data/parallel.h"
#include "core/io/files/text.h"
#include "core/io/files/text_encoding.h"
#include "core/io/hdf5/filters.h"
#include "core/io/hdf5/node.h"
#include "core/io/hdf5/types.h"

#include <fmt/core.h>
#include <hdf5.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <type_traits>

namespace veloscope {
namespace {

template <class T> using Converter = void (*)(const char* from, std::int64_t count, T* to);

template <class From, class To> void convertValues(const char* from, std::int64_t count, To* to) {
    for (std::int64_t i = 0; i < count; ++i) {
        From value;
        std::memcpy(&value, from + i * sizeof(From), sizeof(From));
        if constexpr (std::is_integral_v<To>) {
            // An index too large for To must stay out of range.
            to[i] = std::in_range<To>(value) ? static_cast<To>(value) : std::numeric_limits<To>::max();
        } else {
            to[i] = static_cast<To>(value);
        }
    }
}

/// Null for the rare types that are left to HDF5: half floats, the other byte order, enumerations.
template <class T> Converter<T> converterFrom(hid_t type) {
    const std::array<std::pair<hid_t, Converter<T>>, 6> integers{{{H5T_NATIVE_INT32, convertValues<std::int32_t, T>},
                                                                  {H5T_NATIVE_INT64, convertValues<std::int64_t, T>},
                                                                  {H5T_NATIVE_UINT16, convertValues<std::uint16_t, T>},
                                                                  {H5T_NATIVE_UINT32, convertValues<std::uint32_t, T>},
                                                                  {H5T_NATIVE_INT16, convertValues<std::int16_t, T>},
                                                                  {H5T_NATIVE_UINT8, convertValues<std::uint8_t, T>}}};
    for (const auto& [candidate, converter] : integers) {
        if (H5Tequal(type, candidate) > 0) {
            return converter;
        }
    }
    if constexpr (std::is_floating_point_v<T>) {
        if (H5Tequal(type, H5T_NATIVE_FLOAT) > 0) {
            return convertValues<float, T>;
        }
        if (H5Tequal(type, H5T_NATIVE_DOUBLE) > 0) {
            return convertValues<double, T>;
        }
    }
    return nullptr;
}

std::vector<int> filtersOf(hid_t dataset) {
    const Hdf5Handle creation(H5Dget_create_plist(dataset));
    return tabulate<int>(std::max(H5Pget_nfilters(creation.id()), 0), [&](int i) {
        return H5Pget_filter2(creation.id(), i, nullptr, nullptr, nullptr, 0, nullptr, nullptr);
    });
}

struct StoredChunk {
    std::int64_t row = 0;
    std::int64_t column = 0;
    std::uint32_t skippedFilters = 0; ///< a bit for each
    std::vector<char> bytes;
};

bool readChunk(hid_t dataset, const hsize_t* offset, StoredChunk& chunk) {
#if H5_VERSION_GE(2, 0, 0)
    std::size_t size = chunk.bytes.size();
    return H5Dread_chunk2(dataset, H5P_DEFAULT, offset, &chunk.skippedFilters, chunk.bytes.data(), &size) >= 0 &&
           size == chunk.bytes.size();
#else
    return H5Dread_chunk(dataset, H5P_DEFAULT, offset, &chunk.skippedFilters, chunk.bytes.data()) >= 0;
#endif
}

/// The chunks that a block touches, still compressed. None if any is missing: HDF5 then fills it in or objects.
std::vector<StoredChunk> storedChunks(hid_t dataset, const Hdf5Block& block, std::array<std::int64_t, 2> shape,
                                      std::size_t chunkBytes) {
    std::vector<StoredChunk> chunks;
    for (auto row = block.firstRow / shape[0] * shape[0]; row < block.firstRow + block.rows; row += shape[0]) {
        for (auto column = block.firstColumn / shape[1] * shape[1]; column < block.firstColumn + block.columns;
             column += shape[1]) {
            const std::array offset{static_cast<hsize_t>(row), static_cast<hsize_t>(column)};
            hsize_t size = 0;
            if (H5Dget_chunk_storage_size(dataset, offset.data(), &size) < 0 || size == 0 ||
                size > 2 * chunkBytes + 1024) {
                return {};
            }
            StoredChunk chunk{row, column, 0, std::vector<char>(size)};
            if (!readChunk(dataset, offset.data(), chunk)) {
                return {};
            }
            chunks.push_back(std::move(chunk));
        }
    }
    return chunks;
}

bool decodeChunk(StoredChunk& chunk, std::span<const int> filters, std::size_t chunkBytes, std::size_t valueBytes) {
    for (auto i = filters.size(); i-- > 0;) {
        if ((chunk.skippedFilters >> i & 1U) == 0) {
            std::vector<char> decoded(chunkBytes);
            decoded.resize(undoFilter(filters[i], chunk.bytes, decoded, valueBytes));
            chunk.bytes = std::move(decoded);
        }
    }
    return chunk.bytes.size() == chunkBytes;
}

} // namespace

void Hdf5Node::requireFilters() const {
    for (const int filter : filtersOf(handle_.id())) {
        if (H5Zfilter_avail(filter) <= 0) {
            const std::string name = filterName(filter);
            throw Error(fmt::format("{} is compressed with {}HDF5 filter {}{}, which Veloscope cannot read. Save it "
                                    "again with gzip, LZF, Blosc, zstd or no compression.",
                                    fileName_, name.empty() ? "" : name + " (", filter, name.empty() ? "" : ")"));
        }
    }
}

void Hdf5Node::readThroughHdf5(std::int64_t memoryType, const Hdf5Block* block, void* values) const {
    Hdf5Handle type(H5Tcopy(memoryType));
    if (fieldRank_ > 0) {
        const std::vector<hsize_t> extent(shape_.end() - fieldRank_, shape_.end());
        type = Hdf5Handle(H5Tarray_create2(type.id(), fieldRank_, extent.data()));
    }
    if (!field_.empty()) {
        const Hdf5Handle record(H5Tcreate(H5T_COMPOUND, H5Tget_size(type.id())));
        H5Tinsert(record.id(), field_.c_str(), 0, type.id());
        type = record;
    }
    herr_t status = 0;
    if (isAttribute_) {
        status = H5Aread(handle_.id(), type.id(), values);
    } else if (block == nullptr) {
        requireFilters();
        status = H5Dread(handle_.id(), type.id(), H5S_ALL, H5S_ALL, H5P_DEFAULT, values);
    } else {
        requireFilters();
        const std::array start{static_cast<hsize_t>(block->firstRow), static_cast<hsize_t>(block->firstColumn)};
        const std::array count{static_cast<hsize_t>(block->rows), static_cast<hsize_t>(block->columns)};
        const Hdf5Handle inFile(H5Dget_space(handle_.id()));
        const Hdf5Handle inMemory(H5Screate_simple(static_cast<int>(shape_.size()), count.data(), nullptr));
        status = H5Sselect_hyperslab(inFile.id(), H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr) < 0
                     ? -1
                     : H5Dread(handle_.id(), type.id(), inMemory.id(), inFile.id(), H5P_DEFAULT, values);
    }
    if (status < 0) {
        fail("cannot be read");
    }
}

template <class T> void Hdf5Node::readBlock(const Hdf5Block& block, std::span<T> values) const {
    if (!isNumeric() || !isPlainDataset() || shape_.empty() || shape_.size() > 2) {
        fail("is not an array of numbers");
    }
    if (block.firstRow + block.rows > shape_[0] ||
        block.firstColumn + block.columns > (shape_.size() == 2 ? shape_[1] : 1) ||
        std::ssize(values) != block.rows * block.columns) {
        fail("is shorter than the rest of the file says");
    }
    if (values.empty()) {
        return;
    }
    // HDF5 inflates one chunk at a time with zlib; libdeflate on every core is several times faster.
    const std::vector<int> filters = filtersOf(handle_.id());
    const Converter<T> convert = converterFrom<T>(valueType_.id());
    const auto chunk = chunkShape();
    const std::size_t valueBytes = H5Tget_size(valueType_.id());
    const std::size_t chunkBytes = valueBytes * chunk[0] * chunk[1];
    std::vector<StoredChunk> chunks;
    if (convert != nullptr && !filters.empty() && std::ranges::all_of(filters, canUndoFilter)) {
        requireMemory(2 * static_cast<double>(chunkBytes), "Reading " + fileName_);
        chunks = storedChunks(handle_.id(), block, chunk, chunkBytes);
    }
    if (chunks.empty()) {
        readThroughHdf5(nativeType<T>(), &block, values.data());
        return;
    }
    parallelEach(static_cast<int>(chunks.size()), 1, [&](int index) {
        StoredChunk stored = std::move(chunks[index]);
        if (!decodeChunk(stored, filters, chunkBytes, valueBytes)) {
            fail("has compressed data that cannot be unpacked");
        }
        const auto top = std::max(stored.row, block.firstRow);
        const auto rows = std::min(stored.row + chunk[0], block.firstRow + block.rows) - top;
        const auto left = std::max(stored.column, block.firstColumn);
        const auto columns = std::min(stored.column + chunk[1], block.firstColumn + block.columns) - left;
        const char* from = stored.bytes.data() + ((top - stored.row) * chunk[1] + left - stored.column) * valueBytes;
        T* to = values.data() + (top - block.firstRow) * block.columns + left - block.firstColumn;
        if (columns == chunk[1] && columns == block.columns) {
            convert(from, rows * columns, to);
            return;
        }
        for (std::int64_t row = 0; row < rows; ++row) {
            convert(from + row * chunk[1] * valueBytes, columns, to + row * block.columns);
        }
    });
}

template <class T> std::vector<T> Hdf5Node::numbers(const Progress& progress) const {
    if (!isNumeric()) {
        fail("should hold numbers and does not");
    }
    if (size_ == 0) {
        return {};
    }
    requireRoom(sizeof(T));
    std::vector<T> values;
    if (!isPlainDataset() || shape_.empty() || shape_.size() > 2) {
        values.resize(size_);
        readThroughHdf5(nativeType<T>(), nullptr, values.data());
        return values;
    }
    constexpr std::int64_t slabValues = 1 << 21;
    const std::int64_t columns = size_ / shape_[0];
    const std::int64_t chunkRows = chunkShape()[0];
    const std::int64_t slabRows = std::max<std::int64_t>(slabValues / columns / chunkRows, 1) * chunkRows;
    values.reserve(size_);
    for (std::int64_t row = 0; row < shape_[0]; row += slabRows) {
        progress.throwIfCancelled();
        const std::int64_t rows = std::min(slabRows, shape_[0] - row);
        values.resize((row + rows) * columns);
        readBlock({row, rows, 0, columns}, std::span(values).subspan(row * columns));
    }
    return values;
}

std::vector<std::string> Hdf5Node::strings(const Progress& progress) const {
    if (size_ == 0 && !isGroup()) {
        return {}; // h5py gives an empty list a numeric type
    }
    if (type_ != Type::Text) {
        fail("should hold text and does not");
    }
    const bool variable = H5Tis_variable_str(valueType_.id()) > 0;
    const std::size_t width = variable ? sizeof(char*) : H5Tget_size(valueType_.id());
    const bool spacePadded = H5Tget_strpad(valueType_.id()) == H5T_STR_SPACEPAD;
    requireRoom(static_cast<double>(2 * (sizeof(std::string) + width)));
    const bool inSlabs = isPlainDataset() && shape_.size() == 1;
    const std::int64_t slab = inSlabs ? 1 << 17 : size_;
    std::vector<std::string> texts;
    texts.reserve(size_);
    for (std::int64_t first = 0; first < size_; first += slab) {
        progress.throwIfCancelled();
        const Hdf5Block block{first, std::min(slab, size_ - first)};
        if (variable) {
            std::vector<char*> pointers(block.rows);
            readThroughHdf5(valueType_.id(), inSlabs ? &block : nullptr, static_cast<void*>(pointers.data()));
            for (char* pointer : pointers) {
                texts.push_back(asUtf8(pointer == nullptr ? "" : pointer));
                H5free_memory(pointer);
            }
        } else {
            std::string bytes(block.rows * width, '\0');
            readThroughHdf5(valueType_.id(), inSlabs ? &block : nullptr, bytes.data());
            for (std::int64_t i = 0; i < block.rows; ++i) {
                std::string_view text = std::string_view(bytes).substr(i * width, width);
                text = text.substr(0, text.find('\0'));
                texts.push_back(asUtf8(std::string(spacePadded ? trimmed(text) : text)));
            }
        }
    }
    return texts;
}

std::vector<std::string> Hdf5Node::digits() const {
    requireRoom(2 * sizeof(std::string));
    const bool isSigned = H5Tget_sign(valueType_.id()) != H5T_SGN_NONE;
    std::vector<std::uint64_t> values(size_);
    readThroughHdf5(isSigned ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT64, nullptr, values.data());
    return mapped<std::string>(values, [&](const std::uint64_t value) {
        return isSigned ? std::to_string(static_cast<std::int64_t>(value)) : std::to_string(value);
    });
}

double Hdf5Node::number() const {
    if (size_ != 1) {
        fail("should be a single number and is not");
    }
    return numbers<double>().front();
}

std::string Hdf5Node::text() const {
    if (size_ != 1) {
        fail("should be a single text and is not");
    }
    return strings().front();
}

template std::vector<float> Hdf5Node::numbers(const Progress&) const;
template std::vector<double> Hdf5Node::numbers(const Progress&) const;
template std::vector<std::int32_t> Hdf5Node::numbers(const Progress&) const;
template std::vector<std::int64_t> Hdf5Node::numbers(const Progress&) const;
template void Hdf5Node::readBlock(const Hdf5Block&, std::span<float>) const;
template void Hdf5Node::readBlock(const Hdf5Block&, std::span<double>) const;
template void Hdf5Node::readBlock(const Hdf5Block&, std::span<std::int32_t>) const;
template void Hdf5Node::readBlock(const Hdf5Block&, std::span<std::int64_t>) const;

} // namespace veloscope
