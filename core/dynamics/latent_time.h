#pragma once

#include "core/dynamics/kernel.h"

namespace veloscope {

/// Cells that the model sees no path out of. Every cell is on one island.
struct Island {
    CellSet cells;
    /// For each of them, on an island with a cycle. No walk can time one, as its cells come before and after each
    /// other.
    std::vector<double> cycleTimes{};
    bool timed = true; ///< false for an island without a direction beside others that have one
};

/// Chooses the roots and measures from them. An island starts at the user's roots if it has any, else at the start of
/// its cycle, else where its flow starts. Time runs from 0 to 1 on each, unless the user's time points order the
/// islands.
LatentTime findLatentTime(const Dynamics& dynamics, std::vector<Island> islands, const Knowledge& knowledge,
                          Kernel kernel, const Progress& progress);

/// How long the `reversed` walk takes to a root, in no fixed unit; 0 where it comes to none.
std::vector<double> timeSinceRoots(const Graph& graph, Sparse<double> reversed, const CellSet& roots,
                                   const Progress& progress);

} // namespace veloscope
