#include "core/dynamics/flow_graph.h"

#include "core/data/parallel.h"
#include "core/dynamics/kernel.h"
#include "core/markov/peaks.h"
#include "core/markov/solver.h"

#include <algorithm>
#include <cmath>
#include <queue>
#include <unordered_set>

namespace veloscope {
namespace {

/// A second source counts if the flow from it climbs this share of its component's range of potential.
constexpr double sourceDepth = 0.25;
/// And at least what a step or two straight along the flow climb: around a cycle the whole range is noise.
constexpr double leastDepth = 1.5;
constexpr double rootShare = 0.01;

/// The φ that minimises Σ (φ_j − φ_i − f_ij)² over the edges, where f_ij is how far the velocities at both
/// ends point from i to j. Every velocity has a say in it, whereas the stationary mass of the reversed walk
/// goes to its deepest trap, which a few wrong arrows can make.
std::vector<double> flowPotential(const Graph& graph, std::span<const CellSet> parts, std::span<const float> cosines,
                                  const Progress& progress) {
    std::vector<double> inflow(graph.rows);
    const auto addUpInflow = [&] {
        for (int cell = 0; cell < graph.rows; ++cell) {
            for (std::int64_t e = graph.offsets[cell]; e < graph.offsets[cell + 1]; ++e) {
                inflow[cell] -= cosines[e] / 2;
                inflow[graph.indices[e]] += cosines[e] / 2;
            }
        }
    };
    auto firstCells = mapped<int>(parts, [&](const CellSet& component) { return component.front(); });
    std::vector<int> order;
    parallelInvoke(addUpInflow, [&] { order = breadthFirst(graph, firstCells, progress).order; });
    // The leak only fixes the constant that φ leaves free.
    const Multilevel laplacian(withLeak(laplacianOf(graph, order, progress), 1e-6), progress);
    std::vector<double> b(graph.rows);
    std::ranges::transform(order, b.begin(), [&](int cell) { return inflow[cell]; });
    const Solution solution = solveChain(laplacian, b, {.absolute = 0.02}, progress);
    std::vector<double> potential(graph.rows);
    for (int state = 0; state < graph.rows; ++state) {
        potential[order[state]] = solution.values[state];
    }
    return potential;
}

std::size_t rootsAmong(std::size_t cells) {
    return static_cast<std::size_t>(std::ceil(rootShare * static_cast<double>(cells)));
}

/// The deepest cells that hang together with the bottom of a hollow. A lesser hollow on its slopes may be nearly as
/// deep, and a single root there would turn all the way between the two round.
CellSet bottomOf(const Peak& hollow, const Graph& graph, std::span<const double> depths) {
    CellSet bottom;
    std::unordered_set<int> seen{hollow.summit};
    std::priority_queue<std::pair<double, int>> rim;
    for (rim.emplace(0, hollow.summit); !rim.empty() && bottom.size() < rootsAmong(hollow.slopes.size());) {
        bottom.push_back(rim.top().second);
        rim.pop();
        for (const int next : graph.rowIndices(bottom.back())) {
            if (seen.insert(next).second) {
                rim.emplace(depths[next], next);
            }
        }
    }
    return bottom;
}

} // namespace

CellSet firstAsRoots(CellSet ordered) {
    ordered.resize(rootsAmong(ordered.size()));
    std::ranges::sort(ordered);
    return ordered;
}

FlowGraph findSources(std::shared_ptr<const Graph> graph, const Matrix<float>& positions,
                      const Matrix<float>& velocities, const Progress& progress) {
    progress.report("finding where the cells start", 0);
    FlowGraph flow{std::move(graph), {}, {}, {}};
    const Graph& edges = *flow.edges;
    std::vector<float> cosines;
    parallelInvoke([&] { cosines = edgeCosines(edges, positions, velocities, progress); },
                   [&] { flow.components = connectedComponents(edges, progress); });
    std::vector<double>& depths = flow.depths =
        averaged(edges, flowPotential(edges, flow.components, cosines, progress));
    std::ranges::transform(depths, depths.begin(), std::negate());

    std::vector<double> needed(edges.rows);
    for (const CellSet& component : flow.components) {
        const auto [low, high] = std::ranges::minmax(component, {}, [&](int cell) { return depths[cell]; });
        for (const int cell : component) {
            needed[cell] = std::max(sourceDepth * (depths[high] - depths[low]), leastDepth);
        }
    }
    for (const Peak& source : prominentPeaks(edges, depths, needed, std::max(10, edges.rows / 50), progress)) {
        std::ranges::copy(bottomOf(source, edges, depths), std::back_inserter(flow.sources));
    }
    std::ranges::sort(flow.sources);
    flow.sources.erase(std::unique(flow.sources.begin(), flow.sources.end()), flow.sources.end());
    return flow;
}

} // namespace veloscope
