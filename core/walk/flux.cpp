#include "core/walk/flux.h"

#include "core/walk/hitting.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

namespace veloscope {
namespace {

/// v = start + Qᵀv. Walks are pushed on from cell to cell along the flow, so that one sweep takes most of them all the
/// way. Those that linger then fall by one factor a sweep, and the rest of that series is added at once.
std::vector<double> expectedVisits(const Walk& walk, std::span<const char> walking, const Progress& progress) {
    const Sparse<double>& transitions = walk.transitions;
    std::vector<int> order = indicesWhere(transitions.rows, [&](int cell) { return walking[cell] != 0; });
    std::ranges::stable_sort(order, {}, [&](int cell) { return walk.latent->times[cell]; });
    std::vector<double> waiting(transitions.rows);
    for (const int root : walk.latent->roots) {
        waiting[root] = 1.0 / static_cast<double>(walk.latent->roots.size());
    }
    std::vector<double> visits(transitions.rows);
    std::vector<double> latest(transitions.rows);
    double moved = INFINITY;
    double factor = 0;
    for (int sweep = 0; sweep < 2000 && moved > 1e-9; ++sweep) {
        progress.throwIfCancelled();
        double sum = 0;
        for (const int cell : order) {
            sum += latest[cell] = std::exchange(waiting[cell], 0);
            visits[cell] += latest[cell];
            for (std::int64_t e = transitions.offsets[cell]; e < transitions.offsets[cell + 1]; ++e) {
                waiting[transitions.indices[e]] += latest[cell] * transitions.values[e];
            }
        }
        const double change = sum / std::exchange(moved, sum) - factor;
        factor += change;
        if (sweep > 10 && std::abs(change) < 1e-7 * (1 - factor)) {
            break;
        }
    }
    for (const int cell : order) {
        visits[cell] += factor < 1 ? latest[cell] * factor / (1 - factor) : 0;
    }
    return visits;
}

/// Per cell, the chance that its walk counts. Marks the cells from which walks go on.
std::vector<double> arrivalChances(const Walk& walk, const Fates& fates, const CellSet& target, const CellSet& taboo,
                                   std::vector<char>& walking, const Progress& progress) {
    const int cells = walk.transitions.rows;
    std::vector<double> chances(cells);
    walking.assign(cells, 0);
    if (!target.empty()) {
        const HittingTimes times = hittingTimes(walk.transitions, target, taboo, {.exactWhereHardly = false}, progress);
        std::ranges::transform(times.reach, walking.begin(),
                               [](Reach reach) { return reach == Reach::Reaches || reach == Reach::Hardly; });
        return times.reachProbability;
    }
    const Column ends = endColumn(fates, cells);
    for (int cell = 0; cell < cells; ++cell) {
        chances[cell] =
            std::ranges::any_of(fates.probabilities.row(cell), [](float chance) { return chance > 0; }) ? 1 : 0;
        walking[cell] = static_cast<char>(chances[cell] > 0 && ends.codes[cell] < 0);
    }
    return chances;
}

} // namespace

// The flux along a step is v_i · P_ij · h_j, for the expected visits v and the chance h of arriving.
TransitionPaths transitionPaths(const Walk& walk, const Fates& fates, const Column& clusters, const CellSet& target,
                                const CellSet& taboo, const Progress& progress) {
    progress.report("following the paths", 0);
    const Sparse<double>& transitions = walk.transitions;
    std::vector<char> walking;
    const std::vector<double> chances = arrivalChances(walk, fates, target, taboo, walking, progress);
    const std::vector<double> visits = expectedVisits(walk, walking, progress);
    const std::vector<double> commitment = commitmentOf(fates);
    const int count = static_cast<int>(clusters.categories.size());
    std::map<std::pair<int, int>, double> net;
    TransitionPaths paths{{}, std::vector<double>(count)};
    double arrivals = 0;
    for (int cell = 0; cell < transitions.rows; ++cell) {
        const int from = clusters.codes[cell];
        for (std::int64_t e = transitions.offsets[cell]; e < transitions.offsets[cell + 1] && walking[cell] != 0; ++e) {
            const int next = transitions.indices[e];
            const double flux = visits[cell] * transitions.values[e] * chances[next];
            arrivals += walking[next] == 0 ? flux : 0;
            if (const int to = clusters.codes[next]; from >= 0 && to >= 0 && from != to) {
                net[std::minmax(from, to)] += from < to ? flux : -flux;
            }
            if (const double gain = commitment[next] - commitment[cell]; from >= 0 && std::isfinite(gain)) {
                paths.decisions[from] += flux * gain;
            }
        }
    }
    for (const auto& [pair, flux] : net) {
        if (const double share = std::abs(flux) / arrivals; share > 1e-9 && std::isfinite(share)) {
            paths.steps.push_back(flux > 0 ? PathStep{pair.first, pair.second, share}
                                           : PathStep{pair.second, pair.first, share});
        }
    }
    std::ranges::stable_sort(paths.steps, std::greater(), &PathStep::flux);
    std::ranges::transform(paths.decisions, paths.decisions.begin(), [](double gain) { return std::max(gain, 0.0); });
    const double all = std::reduce(paths.decisions.begin(), paths.decisions.end());
    std::ranges::transform(paths.decisions, paths.decisions.begin(),
                           [&](double gain) { return all > 1e-9 ? gain / all : 0; });
    return paths;
}

} // namespace veloscope
