#pragma once

#include "core/data/matrix.h"

#include <span>
#include <vector>

namespace veloscope {

/// Nodes of a graph, each joined to the next.
using Path = std::vector<int>;

/// The cheapest paths to each node of a graph from the nearest of some sources.
struct ShortestPaths {
    std::vector<double> costs; ///< infinite where there is none
    std::vector<int> previous; ///< -1 at a source

    /// From its source to `node`.
    [[nodiscard]] Path to(int node) const;
};

/// `costs` is square, and none is negative.
ShortestPaths shortestPaths(const Sparse<double>& costs, std::span<const int> sources);

} // namespace veloscope
