#include "core/lineage/shape/paths.h"

#include <algorithm>
#include <cmath>

namespace veloscope {

std::vector<int> CheapestWays::to(int node) const {
    std::vector<int> way;
    for (; node >= 0; node = previous[node]) {
        way.push_back(node);
    }
    std::ranges::reverse(way);
    return way;
}

// Dijkstra's method. igraph has it, but may not be called from two threads, and the layout calls it.
CheapestWays cheapestWays(const Matrix<double>& costs, std::span<const int> sources) {
    CheapestWays ways{std::vector<double>(costs.rows(), INFINITY), std::vector<int>(costs.rows(), -1)};
    for (const int source : sources) {
        ways.costs[source] = 0;
    }
    std::vector<double> open = ways.costs;
    for (auto least = std::ranges::min_element(open); std::isfinite(*least); least = std::ranges::min_element(open)) {
        const int node = static_cast<int>(least - open.begin());
        *least = INFINITY;
        for (int next = 0; next < costs.rows(); ++next) {
            if (const double cost = ways.costs[node] + costs(node, next);
                costs(node, next) > 0 && cost < ways.costs[next]) {
                open[next] = ways.costs[next] = cost;
                ways.previous[next] = node;
            }
        }
    }
    return ways;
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
