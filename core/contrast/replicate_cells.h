#pragma once

// Where each replicate's cells are, on the map that all share.

#include "core/contrast/differences.h"
#include "core/pipeline/analysis.h"

namespace veloscope {

/// The ln odds of each end among the cells well past the forks. None with fewer than two ends.
std::vector<ReplicateFigures> fateShares(const Analysis& analysis, const StudyDesign& design);

/// The cells' mean time along each lineage, from 0 to 1. A cell before a fork counts toward a lineage as much as its
/// own replicate takes that way, so that a change of fate alone is no change of progress.
std::vector<ReplicateFigures> lineageProgress(const Analysis& analysis, const StudyDesign& design);

/// The mean steps to the target from the cells outside it, each weighed by its chance of arriving.
ReplicateFigures stepsToTarget(const HittingTimes& times, const StudyDesign& design);

} // namespace veloscope
