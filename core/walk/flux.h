#pragma once

#include "core/walk/fates.h"

namespace veloscope {

/// The net flux from one cluster to another, as a share of the walks that arrive.
struct PathStep {
    int from = 0;
    int to = 0;
    double flux = 0;
};

struct TransitionPaths {
    std::vector<PathStep> steps; ///< the largest first
    /// Per cluster, its share of all the doubt about their fate that walks lose on the way. 0 without a choice.
    std::vector<double> decisions;
};

/// Transition paths of the walks from the roots to any end. With a `target`, of those that reach it before `taboo`.
TransitionPaths transitionPaths(const Walk& walk, const Fates& fates, const Column& clusters, const CellSet& target,
                                const CellSet& taboo, const Progress& progress);

} // namespace veloscope
