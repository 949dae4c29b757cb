#pragma once

#include "core/kinetics/curve.h"

#include <cstdint>
#include <span>
#include <vector>

namespace veloscope {

/// One gene's (u, s) in every cell, with their extent and spread.
struct GeneValues {
    GeneValues(std::span<const float> unspliced, std::span<const float> spliced);

    std::span<const float> unspliced;
    std::span<const float> spliced;
    Abundance lowest;
    Abundance highest;
    Abundance variance;
    double correlation = 0;
    int cellsWithBoth = 0;

    [[nodiscard]] int cellCount() const { return static_cast<int>(spliced.size()); }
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
