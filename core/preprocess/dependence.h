#pragma once

#include "core/data/matrix.h"

#include <cstdint>
#include <vector>

namespace veloscope {

/// How smoothing ties cells together. Neighbours share most of their counts, so they are far from
/// independent; blocks of the graph that hold a few neighbourhoods nearly are.
struct Dependence {
    double cellsPerMean = 1; ///< how many cells a mean is taken over, in effect
    int blocks = 0;          ///< 0 for independent cells
    std::vector<std::int32_t> blockOfCell;

    [[nodiscard]] bool smoothed() const { return blocks > 0; }
};

/// A smoothing matrix without rows gives independent cells.
Dependence findDependence(const Sparse<float>& smoothing, const Progress& progress);

} // namespace veloscope
