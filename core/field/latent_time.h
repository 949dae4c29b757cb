#pragma once

#include "core/markov/graph.h"

namespace veloscope {

/// Where the flow starts: the deep hollows of the potential whose slopes fit the velocities best. Each island
/// has at least one. `cosines` are edgeCosines().
CellSet findRoots(const Graph& graph, std::span<const float> cosines, const Progress& progress);

/// The steps that the `reversed` walk takes to a root, scaled to [0, 1] on each island. Each must have a root.
std::vector<double> timeSinceRoots(const Graph& graph, Sparse<double> reversed, const CellSet& roots,
                                   const Progress& progress);

} // namespace veloscope
