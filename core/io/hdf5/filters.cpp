#include "core/io/hdf5/filters.h"

#include <blosc.h>
#include <hdf5.h>
#include <libdeflate.h>
#include <zstd.h>
extern "C" {
#include <lzf.h>
}

#include <algorithm>
#include <cstring>
#include <memory>

namespace veloscope {
namespace {

std::size_t inflateChunk(std::span<const char> input, std::span<char> output) {
    const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> inflater(
        libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
    std::size_t written = 0;
    const bool done = inflater && libdeflate_zlib_decompress(inflater.get(), input.data(), input.size(), output.data(),
                                                             output.size(), &written) == LIBDEFLATE_SUCCESS;
    return done ? written : 0;
}

std::size_t unshuffleChunk(std::span<const char> input, std::span<char> output, std::size_t valueBytes) {
    if (input.size() > output.size() || input.size() % valueBytes != 0) {
        return 0;
    }
    const std::size_t count = input.size() / valueBytes;
    for (std::size_t byte = 0; byte < valueBytes; ++byte) {
        for (std::size_t i = 0; i < count; ++i) {
            output[i * valueBytes + byte] = input[byte * count + i];
        }
    }
    return input.size();
}

std::size_t bloscSize(std::span<const char> input) {
    std::size_t size = 0;
    return blosc_cbuffer_validate(input.data(), input.size(), &size) == 0 ? size : 0;
}

/// HDF5 does not tell a filter how large the chunk is, so the buffer grows until the chunk fits.
template <int filter>
std::size_t filterForHdf5(unsigned flags, std::size_t, const unsigned*, std::size_t bytes, std::size_t* capacity,
                          void** buffer) {
    if ((flags & H5Z_FLAG_REVERSE) == 0) {
        return 0;
    }
    constexpr std::size_t largestChunk = std::size_t{1} << 31U;
    const std::span input(static_cast<const char*>(*buffer), bytes);
    for (std::size_t size = std::max<std::size_t>(4 * bytes, 1U << 16U); size <= largestChunk; size *= 2) {
        void* output = H5allocate_memory(size, false);
        if (output == nullptr) {
            break;
        }
        if (const std::size_t written = undoFilter(filter, input, {static_cast<char*>(output), size}, 1)) {
            // Copying strings, HDF5 clears a second buffer to this capacity, so that must not grow without need.
            if (written <= *capacity) {
                std::memcpy(*buffer, output, written);
            } else {
                std::swap(*buffer, output);
                *capacity = size;
            }
            H5free_memory(output);
            return written;
        }
        H5free_memory(output);
    }
    return 0;
}

template <int filter> void registerDecoder(const char* name) {
    const H5Z_class2_t decoder{H5Z_CLASS_T_VERS, filter, 0, 1, name, nullptr, nullptr, filterForHdf5<filter>};
    H5Zregister(&decoder);
}

} // namespace

void registerHdf5Filters() {
    registerDecoder<hdf5filter::lzf>("lzf");
    registerDecoder<hdf5filter::blosc>("blosc");
    registerDecoder<hdf5filter::zstd>("zstd");
}

bool canUndoFilter(int filter) {
    return filter == hdf5filter::deflate || filter == hdf5filter::shuffle || filter == hdf5filter::lzf ||
           filter == hdf5filter::blosc || filter == hdf5filter::zstd;
}

std::size_t undoFilter(int filter, std::span<const char> input, std::span<char> output, std::size_t valueBytes) {
    if (input.empty()) {
        return 0;
    }
    switch (filter) {
    case hdf5filter::deflate:
        return inflateChunk(input, output);
    case hdf5filter::shuffle:
        return unshuffleChunk(input, output, valueBytes);
    case hdf5filter::lzf:
        return lzf_decompress(input.data(), input.size(), output.data(), output.size());
    case hdf5filter::blosc: {
        const std::size_t size = bloscSize(input);
        return size == 0 || size > output.size()
                   ? 0
                   : std::max(blosc_decompress_ctx(input.data(), output.data(), size, 1), 0);
    }
    case hdf5filter::zstd: {
        const std::size_t written = ZSTD_decompress(output.data(), output.size(), input.data(), input.size());
        return ZSTD_isError(written) != 0 ? 0 : written;
    }
    default:
        return 0;
    }
}

std::string filterName(int filter) {
    switch (filter) {
    case 4:
        return "SZIP";
    case 307:
        return "bzip2";
    case 32004:
        return "LZ4";
    case 32008:
        return "Bitshuffle";
    case 32013:
        return "ZFP";
    case 32026:
        return "Blosc2";
    default:
        return {};
    }
}

} // namespace veloscope
