#include "core/lineage/shape/paths.h"

#include <algorithm>
#include <cmath>
#include <queue>

namespace veloscope {

Path ShortestPaths::to(int node) const {
    Path path;
    for (; node >= 0; node = previous[node]) {
        path.push_back(node);
    }
    std::ranges::reverse(path);
    return path;
}

// Dijkstra's method. igraph has it, but may not be called from two threads, and the layout calls it.
ShortestPaths shortestPaths(const Sparse<double>& costs, std::span<const int> sources) {
    ShortestPaths paths{std::vector<double>(costs.rows, INFINITY), std::vector<int>(costs.rows, -1)};
    using Open = std::pair<double, int>;
    std::priority_queue<Open, std::vector<Open>, std::greater<>> open;
    for (const int source : sources) {
        open.emplace(paths.costs[source] = 0, source);
    }
    while (!open.empty()) {
        const auto [cost, node] = open.top();
        open.pop();
        for (auto edge = costs.offsets[node]; edge < costs.offsets[node + 1] && cost == paths.costs[node]; ++edge) {
            if (const int next = costs.indices[edge]; cost + costs.values[edge] < paths.costs[next]) {
                open.emplace(paths.costs[next] = cost + costs.values[edge], next);
                paths.previous[next] = node;
            }
        }
    }
    return paths;
}

} // namespace veloscope
