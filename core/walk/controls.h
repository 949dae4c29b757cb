#pragma once

#include "core/data/random.h"
#include "core/preprocess/prepare.h"

#include <vector>

namespace veloscope {

/// What the moments of `genes` (places in the Dataset, ascending) would be in the `sampled` cells if the data
/// had no kinetics: with u shuffled among the cells and, for counts, with each molecule dealt at random to the
/// two layers. Matrices have a column for each sampled cell. An empty `spliced` means that it is unchanged.
std::vector<MomentBlock> controlMoments(const PreparedCells& cells, const CellSet& sampled, std::span<const int> genes,
                                        std::uint64_t seed, const Progress& progress);

} // namespace veloscope
