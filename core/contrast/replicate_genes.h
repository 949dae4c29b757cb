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

/// Two measures of each gene. They are in log₂, and each less what the replicate's typical gene does.
using GeneFigures = std::array<std::vector<ReplicateFigures>, 2>;

/// The half-life, and the level of u over that of s. The analysis must have half-lives.
GeneFigures lagFigures(const Analysis& analysis, const StudyDesign& design, const Progress& progress);

/// The level of s, and its tilt over the longest lineage, for every expressed gene. Some segment must have a direction.
GeneFigures expressionFigures(const Analysis& analysis, const StudyDesign& design, const Progress& progress);

} // namespace veloscope
