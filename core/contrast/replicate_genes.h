#pragma once

// Each replicate's raw counts, summed in the lineages' bins, against the trend F(t) that all cells together gave:
//
//     counts per cell ≈ level · (F + shift · dF/dt),   or   level · F · (1 + tilt · t).
//
// The shift of u less that of s is the change of the gene's lag, and so of its half-life; no factor on either layer
// alters it. All groups weigh the bins alike, so that having other cells is not taken for having other genes.

#include "core/contrast/differences.h"
#include "core/pipeline/analysis.h"

namespace veloscope {

/// All in log₂, and each less what the replicate's typical gene does.
struct GeneFigures {
    std::vector<ReplicateFigures> halfLives;
    std::vector<ReplicateFigures> steadyRatios; ///< the level of u over that of s, against the common trend
    std::vector<ReplicateFigures> levels;       ///< of s, likewise
    std::vector<ReplicateFigures> trends;       ///< its tilt over the longest lineage
};

/// The analysis must have trends.
GeneFigures geneFigures(const Analysis& analysis, const StudyDesign& design, const Progress& progress);

} // namespace veloscope
