#pragma once

#include "core/data/dataset.h"

#include <cmath>

namespace veloscope {

/// What is simply counted in each droplet.
struct DropletCounts {
    std::vector<double> spliced;
    std::vector<double> unspliced;
    std::vector<double> genes;         ///< with a count in either layer
    std::vector<double> mitochondrial; ///< in both layers; empty if no gene is named as such

    [[nodiscard]] double total(int cell) const { return spliced[cell] + unspliced[cell]; }
    /// Of these cells' counts together.
    [[nodiscard]] double unsplicedShare(const CellSet& cells) const;
};

DropletCounts countDroplets(const Dataset& data, const Progress& progress);

/// The variance that counting alone gives the logarithm of a count.
inline double countingVariance(double count) { return 1 / (count + 0.5); }
inline double logCount(double count) { return std::log(count + 0.5); }

} // namespace veloscope
