#pragma once

#include "core/quality/measures.h"

namespace veloscope {

/// What a sample's share of unspliced counts says of it.
enum class SampleKind : std::uint8_t {
    Cells,
    NoIntrons,
    Nuclei,
    Swapped,
    NucleiOrSwapped, ///< no sample of cells stands beside it to tell which
};

/// In whole cells.
inline constexpr std::array usualUnsplicedPercent{10, 25};

/// By its share alone, which tells neither `Nuclei` nor `Swapped`.
SampleKind kindByShare(double unsplicedShare);

/// The column of that name or, for none, the finest one whose name suggests samples. Every cell has a category.
/// Throws an Error if there is no such column.
Column samplesOf(const Dataset& data, std::string_view column);

std::vector<SampleKind> judgeSamples(const Dataset& data, const DropletCounts& droplets,
                                     std::span<const CellSet> samples);

/// For each group, the first one that holds the same droplets: itself, unless it is a further lane of that library.
/// Lanes share barcodes and each barcode's depth. Plates that reuse their wells share only the barcodes.
std::vector<int> librariesOf(const Dataset& data, std::span<const CellSet> groups);

} // namespace veloscope
