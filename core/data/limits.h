#pragma once

#include <cstdint>
#include <string_view>

namespace veloscope {

inline constexpr std::int64_t maxCells = 10'000'000;
inline constexpr std::int64_t maxGenes = 500'000;
/// Of an unfiltered matrix, whose empty barcodes are dropped while it is read.
inline constexpr std::int64_t maxRawBarcodes = 50'000'000;
inline constexpr int minCells = 30;

/// Throws an Error with the estimate if `bytes` more do not fit in the memory that this process may
/// use. `job` completes "… needs about 40 GB": "Reading counts.h5ad".
void requireMemory(double bytes, std::string_view job);

} // namespace veloscope
