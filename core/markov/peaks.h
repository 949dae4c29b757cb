#pragma once

#include "core/markov/graph.h"

#include <span>
#include <vector>

namespace veloscope {

/// A local maximum, and the cells that a rising flood would leave with it before it joins a higher one.
struct Peak {
    int summit = -1;
    CellSet slopes; ///< the cells above the saddle to the next prominent peak, highest first
};

/// The highest peak of each connected component, and the others that rise by at least `prominence[summit]` and have at
/// least `minCells` cells above their saddle.
std::vector<Peak> prominentPeaks(const Graph& graph, std::span<const double> heights,
                                 std::span<const double> prominence, int minCells, const Progress& progress);

/// The cells from the highest to the lowest; equal ones keep their order.
std::vector<int> highestFirst(std::span<const double> heights);

} // namespace veloscope
