#pragma once

#include "core/data/dataset.h"
#include "core/data/progress.h"

#include <vector>

namespace veloscope {

/// A place where the flow ends.
struct EndRegion {
    CellSet tip;    ///< its last cells
    CellSet branch; ///< all cells past the point where it parts from the next end
};

/// The end regions of a walk, the one with the longest branch first.
std::vector<EndRegion> endRegions(const Sparse<double>& transitions, const Progress& progress);

/// The tips of the ends that a walk toward `target` could be lost to.
CellSet competingTips(const std::vector<EndRegion>& ends, const CellSet& target, int cellCount);

} // namespace veloscope
