#include "core/lineage/graph/paths.h"

#include <algorithm>
#include <cmath>

namespace veloscope {

std::vector<int> ShortestPaths::to(int node) const {
    std::vector<int> path;
    for (; node >= 0; node = previous[node]) {
        path.push_back(node);
    }
    std::ranges::reverse(path);
    return path;
}

// Dijkstra's method. igraph has it, but may not be called from two threads, and the layout calls it.
ShortestPaths shortestPaths(const Matrix<double>& costs, std::span<const int> sources) {
    ShortestPaths paths{std::vector<double>(costs.rows(), INFINITY), std::vector<int>(costs.rows(), -1)};
    for (const int source : sources) {
        paths.costs[source] = 0;
    }
    std::vector<double> open = paths.costs;
    for (auto least = std::ranges::min_element(open); std::isfinite(*least); least = std::ranges::min_element(open)) {
        const int node = static_cast<int>(least - open.begin());
        *least = INFINITY;
        for (int next = 0; next < costs.rows(); ++next) {
            if (const double cost = paths.costs[node] + costs(node, next);
                costs(node, next) > 0 && cost < paths.costs[next]) {
                open[next] = paths.costs[next] = cost;
                paths.previous[next] = node;
            }
        }
    }
    return paths;
}

Matrix<double> jointDistances(const Skeleton& skeleton) {
    Matrix<double> lengths(skeleton.jointCount(), skeleton.jointCount());
    for (const Segment& segment : skeleton.segments) {
        if (double& length = lengths(segment.from, segment.to); length == 0 || segment.length < length) {
            length = lengths(segment.to, segment.from) = segment.length;
        }
    }
    return lengths;
}

} // namespace veloscope
