#pragma once

#include <cstddef>
#include <span>
#include <string>

namespace veloscope {

/// HDF5's numbers for the filters that we decode ourselves.
namespace hdf5filter {
inline constexpr int deflate = 1;
inline constexpr int shuffle = 2;
inline constexpr int lzf = 32000;
inline constexpr int blosc = 32001;
inline constexpr int zstd = 32015;
} // namespace hdf5filter

/// Teaches HDF5 to read LZF, Blosc and zstd.
void registerHdf5Filters();

bool canUndoFilter(int filter);

/// Undoes one filter on a chunk of values `valueBytes` wide. Returns the bytes written, and 0 if the input is
/// damaged or does not fit. It calls nothing of HDF5's, so chunks can be decoded side by side.
std::size_t undoFilter(int filter, std::span<const char> input, std::span<char> output, std::size_t valueBytes);

/// The usual name of a registered HDF5 filter, or nothing.
std::string filterName(int filter);

} // namespace veloscope
