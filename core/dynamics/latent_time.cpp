#include "core/dynamics/latent_time.h"

#include "core/data/parallel.h"
#include "core/data/set_algebra.h"
#include "core/data/statistics.h"
#include "core/dynamics/flow_graph.h"
#include "core/markov/solver.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace veloscope {
namespace {

/// In crossings of the graph: walks much longer than this are discounted.
constexpr double patience = 1;
/// This share of the steps ignores the velocities, so that a patch of wrong ones is no trap.
constexpr double aimlessShare = 0.3;

/// The sources of the flow among some cells, or those farthest upstream if its sources lie elsewhere.
CellSet startAmong(CellSet cells, const FlowGraph& flow) {
    if (CellSet sources = intersectionOf(cells, flow.sources); !sources.empty()) {
        return sources;
    }
    std::ranges::stable_sort(cells, std::greater(), [&](int cell) { return flow.depths[cell]; });
    return firstAsRoots(std::move(cells));
}

CellSet rootsOf(const FlowGraph& flow, std::span<const Island> islands, const CellSet& given, const CellSet& flagged) {
    const std::vector<int> unrooted = indicesWhere(
        flow.components.size(), [&](int index) { return intersectionOf(flow.components[index], given).empty(); });
    CellSet roots = given;
    for (const Island& island : islands) {
        if (!island.cycleTimes.empty()) {
            const auto isSound = [&](int cell) { return !std::ranges::binary_search(flagged, cell); };
            roots = unionOf(roots, firstAsRoots(keptIf(pick(island.cells, lowestFirst(island.cycleTimes)), isSound)));
        } else if (island.timed) {
            // A few shallow cells can join two islands into one component, and each still needs its own start.
            for (const int index : unrooted) {
                roots = unionOf(
                    roots, startAmong(without(intersectionOf(flow.components[index], island.cells), flagged), flow));
            }
        }
    }
    return roots;
}

} // namespace

LatentTime findLatentTime(const Dynamics& dynamics, std::vector<Island> islands, const Knowledge& knowledge,
                          Kernel kernel, const Progress& progress) {
    progress.report("computing latent time", 0);
    for (Island& island : islands) {
        if (!intersectionOf(island.cells, knowledge.roots).empty()) {
            island = {std::move(island.cells)};
        }
    }
    const Graph& graph = *dynamics.flow->edges;
    LatentTime latent{rootsOf(*dynamics.flow, islands, knowledge.roots, dynamics.field->flagged),
                      std::vector<double>(graph.rows)};
    const std::vector<double> walked = timeSinceRoots(
        graph, gaussianCosineWalk(dynamics, {kernel.epsilon, -kernel.kappa}, progress), latent.roots, progress);

    const double first = quantile(knowledge.times, 0);
    const double range = quantile(knowledge.times, 1) - first;
    const bool ordered = islands.size() > 1 && range > 0;
    for (const Island& island : islands) {
        // The island's part of 0 to 1 is what its cells' known times have of all.
        const std::vector<double> known = ordered ? pick(knowledge.times, island.cells) : std::vector<double>();
        const double from = std::fmax((quantile(known, 0.05) - first) / range, 0);
        const double to = std::fmin((quantile(known, 0.95) - first) / range, 1);
        const std::vector<double> own = island.cycleTimes.empty() ? pick(walked, island.cells) : island.cycleTimes;
        const auto ofSound = tabulate<double>(own.size(), [&](int k) {
            return std::ranges::binary_search(dynamics.field->flagged, island.cells[k]) ? NAN : own[k];
        });
        const double low = quantile(ofSound, 0);
        const double high = quantile(ofSound, 1);
        for (std::size_t k = 0; k < own.size(); ++k) {
            latent.times[island.cells[k]] = std::lerp(
                from, to, island.timed && high > low ? std::clamp((own[k] - low) / (high - low), 0.0, 1.0) : 0);
        }
    }
    if (islands.size() > 1 && !ordered) {
        const bool allTimed = std::ranges::all_of(islands, &Island::timed);
        latent.warnings.push_back(
            fmt::format("The cells form {} separate groups. Latent time starts at 0 in each{}, and cannot be compared "
                        "across them.{}",
                        islands.size(), allTimed ? "" : ", stays there in one without a direction",
                        allTimed || knowledge.roots.empty()
                            ? ""
                            : " If such a group descends from your roots, draw a lineage to it or give time points."));
    }
    if (knowledge.roots.empty() && !latent.roots.empty() &&
        std::ranges::all_of(dynamics.field->velocities.values(), [](float value) { return value == 0; })) {
        latent.warnings.emplace_back("All velocities are zero, so the walk has no direction and latent time starts at "
                                     "an arbitrary cell. Choose root cells to give it a start.");
    }
    return latent;
}

// −ln E[e^(−λτ)] / λ for the hitting time τ. That is the mean of τ where walks go straight to a root, but the
// few that are caught on the way, for however long, hardly change it.
std::vector<double> timeSinceRoots(const Graph& graph, Sparse<double> reversed, const CellSet& roots,
                                   const Progress& progress) {
    const Search search = breadthFirst(graph, roots, progress);
    const std::span states = std::span(search.order).subspan(roots.size());
    std::vector<double> times(graph.rows);
    if (states.empty()) {
        return times;
    }
    parallelEach(graph.rows, 4096, [&](int cell) {
        const double even = 1 / static_cast<double>(graph.rowIndices(cell).size());
        for (std::int64_t e = graph.offsets[cell]; e < graph.offsets[cell + 1]; ++e) {
            reversed.values[e] += aimlessShare * (even - reversed.values[e]);
        }
    });
    const double rate = 1 / (patience * search.hops[states.back()]);
    Chain chain = chainOn(reversed, states, progress);
    reversed = {};
    // Only the roots are left out of the states' components, so what ends a walk is an arrival.
    const std::vector<double> arrivals = chain.leaks;
    const Multilevel system(withLeak(std::move(chain), rate), progress);
    const Solution survival = solveChain(system, arrivals, {1e-40, 0, 1e-4 * rate}, progress);
    for (std::size_t state = 0; state < states.size(); ++state) {
        times[states[state]] = -std::log(std::clamp(survival.values[state], 1e-36, 1.0));
    }
    return times;
}

} // namespace veloscope
