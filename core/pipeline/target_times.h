#pragma once

// Hitting times, judged against the rest of the analysis.

#include "core/pipeline/analysis.h"
#include "core/walk/flux.h"

namespace veloscope {

/// Among all walks, as `hit` gives them. Warns if they are mostly the wait in another fate, or run through cells whose
/// direction has no evidence.
HittingTimes plainTimes(const Analysis& analysis, const CellSet& target, const CellSet& taboo,
                        const Progress& progress);

struct TargetTimes {
    HittingTimes times;
    CellSet avoided; ///< the ends that they avoid besides the taboo set
};

/// As the window shows them: a walk that comes to another end has met its fate, and does not arrive. Its wait there
/// would swamp every mean. With a step limit they are the plain ones. `previous` may be null.
TargetTimes shownTimes(const Analysis& analysis, const CellSet& target, const CellSet& taboo,
                       const HittingTimes* previous, const Progress& progress);

/// The paths of those same walks between the clusters, which must exist. Without a target, those to any end.
TransitionPaths pathsTo(const Analysis& analysis, const CellSet& target, const CellSet& taboo,
                        const Progress& progress);

} // namespace veloscope
