#pragma once

#include "core/data/dataset.h"
#include "core/data/progress.h"

#include <span>
#include <vector>

namespace veloscope {

struct PreparedCells;

/// What brings each cell's total, over all genes, to the median total; 0 for a cell without counts.
std::vector<float> sizeFactors(const Counts& layer);

/// If the cells have too few counts for any analysis, the sentences that say so; else empty.
std::string shallownessOf(const Dataset& data);

/// The genes with at least `minimum` counts, both layers together, in those of `cells` where both are positive.
/// A gene that none of them has is left out even if `minimum` is 0. With one layer, all its counts count.
std::vector<int> genesWithSharedCounts(const Dataset& data, std::span<const int> cells, int minimum,
                                       const Progress& progress);

/// The analysed genes, and all others that the sound cells have enough spliced counts of and the user did not leave
/// out.
std::vector<int> expressedGenes(const PreparedCells& cells);

/// The `count` candidates whose normalised counts vary most for their mean, ascending. This is Seurat's rule:
/// ln(variance/mean), standardised within twenty bins of ln(1 + mean). The `flagged` cells do not count.
std::vector<int> mostDispersedGenes(const Counts& layer, std::span<const float> factors,
                                    std::span<const int> candidates, int count, const Progress& progress,
                                    const CellSet& flagged = {});

} // namespace veloscope
