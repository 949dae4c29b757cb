#pragma once

#include "core/paper/genes/nodes.h"

#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

namespace veloscope {

/// One gene's stabilised (u, s) in every cell, with their extent and spread.
struct GeneValues {
    GeneValues(std::span<const float> observedU, std::span<const float> observedS, double rootOffset);

    std::vector<float> unspliced;
    std::vector<float> spliced;
    double rootOffset;
    Abundance lowest;
    Abundance highest;
    Abundance mean;
    Abundance variance;
    double correlation = 0;
    int cellsWithBoth = 0; ///< neither is 0

    [[nodiscard]] int cellCount() const { return static_cast<int>(spliced.size()); }
    /// The least noise that counting leaves in the stabilised values; 0 if they are not counts.
    [[nodiscard]] double countingNoise() const { return 0.8 * std::sqrt(rootOffset); }
    [[nodiscard]] Abundance range() const {
        return {highest.unspliced - lowest.unspliced, highest.spliced - lowest.spliced};
    }
};

/// The cells of each occupied rectangle of a grid, as one point at their centroid. An iteration of the
/// fit then costs the same for any number of cells.
struct Bins {
    std::vector<float> unspliced;
    std::vector<float> spliced;
    std::vector<float> cells;
    std::vector<std::int32_t> binOfCell;
    Abundance lostVariance; ///< of the cells about their centroids

    [[nodiscard]] int size() const { return static_cast<int>(cells.size()); }
};

/// The grid is made coarser where `width` would give more than 1,000 steps.
Bins binCells(const GeneValues& values, Abundance width);

} // namespace veloscope
