#pragma once

// Hitting times, judged against the rest of the analysis.

#include "core/pipeline/analysis.h"
#include "core/walk/flux.h"
#include "core/walk/target_solver.h"

namespace veloscope {

/// Among all walks, as `hit` gives them. Warns if they are mostly the wait in another fate, or run through cells whose
/// direction has no evidence.
HittingTimes plainTimes(const Analysis& analysis, const CellSet& target, const CellSet& taboo,
                        const Progress& progress);

struct TargetTimes {
    HittingTimes times;
    CellSet avoided;       ///< the ends that they avoid besides the taboo set
    bool passable = false; ///< the target lies short of its own end, where walks that miss it stop too
};

/// As the window shows them: a walk that comes to another end has met its fate, and does not arrive; nor does one that
/// has passed the target. Its wait there would swamp every mean. With a step limit they are the plain ones.
/// `solver` is one of the analysis's walk that the caller keeps, or null.
TargetTimes shownTimes(const Analysis& analysis, const CellSet& target, const CellSet& taboo,
                       const TargetSolver* solver, const Progress& progress);
/// A first idea of those, without a step limit and without warnings.
TargetTimes preliminaryTimes(const Analysis& analysis, const TargetSolver& solver, const CellSet& target,
                             const CellSet& taboo, const Progress& progress);

/// The paths of those same walks between the clusters, which must exist. Without a target, those to any end.
TransitionPaths pathsTo(const Analysis& analysis, const CellSet& target, const CellSet& taboo,
                        const Progress& progress);

} // namespace veloscope
