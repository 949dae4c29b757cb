#include "core/field/latent_time.h"

#include "core/data/parallel.h"
#include "core/markov/peaks.h"
#include "core/markov/solver.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// A second source counts if the flow from it climbs this share of its island's range of potential.
constexpr double sourceDepth = 0.25;
/// And at least what a step or two straight along the flow climb: around a cycle the whole range is noise.
constexpr double leastDepth = 1.5;
constexpr double rootShare = 0.01;
/// In crossings of the graph: walks much longer than this are discounted.
constexpr double patience = 1;
/// This share of the steps ignores the velocities, so that a patch of wrong ones is no trap.
constexpr double aimlessShare = 0.3;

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
    std::vector<int> firstCells;
    for (const CellSet& island : parts) {
        firstCells.push_back(island.front());
    }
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

} // namespace

CellSet findRoots(const Graph& graph, std::span<const float> cosines, const Progress& progress) {
    const std::vector<CellSet> parts = islands(graph, progress);
    std::vector<double> depth = averaged(graph, flowPotential(graph, parts, cosines, progress));
    std::ranges::transform(depth, depth.begin(), std::negate());
    std::vector<double> needed(graph.rows);
    for (const CellSet& island : parts) {
        const auto [low, high] = std::ranges::minmax(island, {}, [&](int cell) { return depth[cell]; });
        const double range = depth[high] - depth[low];
        for (const int cell : island) {
            needed[cell] = std::max(sourceDepth * range, leastDepth);
        }
    }
    CellSet roots;
    for (const Peak& source : prominentPeaks(graph, depth, needed, std::max(10, graph.rows / 50), progress)) {
        const auto count = static_cast<int>(std::ceil(rootShare * static_cast<double>(source.slopes.size())));
        roots.insert(roots.end(), source.slopes.begin(), source.slopes.begin() + count);
    }
    std::ranges::sort(roots);
    return roots;
}

// −ln E[e^(−λτ)] / λ for the hitting time τ. That is the mean of τ where walks go straight to a root, but the
// few that are caught on the way, for however long, hardly change it.
std::vector<double> timeSinceRoots(const Graph& graph, Sparse<double> reversed, const CellSet& roots,
                                   const Progress& progress) {
    Search search;
    std::vector<CellSet> parts;
    parallelInvoke([&] { search = breadthFirst(graph, roots, progress); }, [&] { parts = islands(graph, progress); });
    const std::span states = std::span(search.order).subspan(roots.size());
    std::vector<double> times(graph.rows);
    if (states.empty()) {
        return times;
    }
    parallelFor(graph.rows, 4096, [&](int begin, int end) {
        for (int cell = begin; cell < end; ++cell) {
            const double even = 1 / static_cast<double>(graph.rowIndices(cell).size());
            for (std::int64_t e = graph.offsets[cell]; e < graph.offsets[cell + 1]; ++e) {
                reversed.values[e] += aimlessShare * (even - reversed.values[e]);
            }
        }
    });
    const double rate = 1 / (patience * search.hops[states.back()]);
    Chain chain = chainOn(reversed, states, progress);
    reversed = {};
    // Only the roots are left out of the states' islands, so what ends a walk is an arrival.
    const std::vector<double> arrivals = chain.leaks;
    const Multilevel system(withLeak(std::move(chain), rate), progress);
    const Solution survival = solveChain(system, arrivals, {1e-40, 0, 1e-4 * rate}, progress);
    for (std::size_t state = 0; state < states.size(); ++state) {
        times[states[state]] = -std::log(std::clamp(survival.values[state], 1e-36, 1.0));
    }
    for (const CellSet& island : parts) {
        const double longest = times[std::ranges::max(island, {}, [&](int cell) { return times[cell]; })];
        for (const int cell : island) {
            times[cell] = longest > 0 ? times[cell] / longest : 0;
        }
    }
    return times;
}

} // namespace veloscope
