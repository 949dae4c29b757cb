#pragma once

#include "core/data/matrix.h"
#include "core/lineage/graph/skeleton.h"

#include <span>
#include <vector>

namespace veloscope {

/// The cheapest paths to each node of a small graph from the nearest of some sources.
struct ShortestPaths {
    std::vector<double> costs; ///< infinite where there is none
    std::vector<int> previous; ///< -1 at a source

    /// From its source to `node`.
    [[nodiscard]] std::vector<int> to(int node) const;
};

/// `costs` is square, with 0 where there is no edge.
ShortestPaths shortestPaths(const Matrix<double>& costs, std::span<const int> sources);

/// The costs between a skeleton's joints: the length of the shortest segment between each two.
Matrix<double> jointDistances(const Skeleton& skeleton);

} // namespace veloscope
