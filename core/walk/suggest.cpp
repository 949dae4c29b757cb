#include "core/walk/suggest.h"

#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/markov/graph.h"
#include "core/markov/solver.h"
#include "core/walk/hitting.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// A cell is on another branch once its odds for the target are this many times worse than at the roots.
constexpr double committedOdds = 3;

/// The paper's times with a step limit. Here the limit is random with that mean, so one solve replaces the steps.
std::vector<double> limitedTimes(const Sparse<double>& transitions, const CellSet& target, double limit,
                                 const Progress& progress) {
    const Search search = breadthFirst(transposed(transitions, progress), target, progress);
    const std::span states = std::span(search.order).subspan(target.size());
    std::vector<double> times(transitions.rows, limit);
    for (const int cell : target) {
        times[cell] = 0;
    }
    if (!states.empty()) {
        const Multilevel system(withLeak(chainOn(transitions, states, progress), 1 / limit), progress);
        const Solution steps = solveChain(system, std::vector<double>(states.size(), 1), {0, 1e-4, 0}, progress);
        for (std::size_t state = 0; state < states.size(); ++state) {
            times[states[state]] = steps.values[state];
        }
    }
    return times;
}

/// The chance of the target for a cell that has not yet chosen.
double chanceAtRoots(const Walk& walk, const HittingTimes& times) {
    const auto arrives = [&](int cell) {
        return times.reach[cell] == Reach::Reaches || times.reach[cell] == Reach::Hardly;
    };
    const std::vector<double> chances = pick(times.reachProbability, keptIf(walk.latent->roots, arrives));
    return chances.empty() ? 0.5 : std::min(median(chances), 0.9);
}

} // namespace

TabooSuggestion suggestTaboo(const Walk& walk, const std::vector<EndRegion>& ends, const CellSet& target,
                             const CellSet& otherFate, const Progress& progress) {
    const Sparse<double>& transitions = walk.transitions;
    if (target.empty()) {
        throw Error("The target set is empty. Choose a target first; the taboo set is what competes with it.");
    }
    progress.report("finding the competing branches", 0);
    CellSet rivals;
    std::ranges::set_difference(otherFate, target, std::back_inserter(rivals));
    if (otherFate.empty()) {
        rivals = competingTips(ends, target, transitions.rows);
    }
    const Graph graph = graphOfSteps(transitions, progress);
    // An end on another island takes no walk away from the target.
    const std::vector<int> hops = breadthFirst(graph, target, progress).hops;
    std::erase_if(rivals, [&](int cell) { return hops[cell] < 0; });
    TabooSuggestion suggestion;
    suggestion.gap.assign(transitions.rows, 0);
    if (rivals.empty()) {
        suggestion.message =
            otherFate.empty() ? "No other branch competes with the target, so no taboo set is needed."
                              : "The other fate lies within the target or has no path to it, so it does not compete.";
        return suggestion;
    }

    const HittingTimes times = hittingTimes(transitions, target, rivals, {}, progress);
    const double undecided = chanceAtRoots(walk, times);
    const double threshold = undecided / (undecided + committedOdds * (1 - undecided));
    auto undecidedCells = tabulate<char>(
        transitions.rows, [&](int cell) { return static_cast<char>(times.reachProbability[cell] > threshold); });
    suggestion.cells = breadthFirst(graph, rivals, progress, undecidedCells).order;
    std::ranges::sort(suggestion.cells);

    const double limit = std::clamp(20 * quantile(times.exitTime, 0.9), 100.0, 1e6);
    std::vector<double> toRivals;
    parallelInvoke([&] { suggestion.gap = limitedTimes(transitions, target, limit, progress); },
                   [&] { toRivals = limitedTimes(transitions, rivals, limit, progress); });
    std::ranges::transform(suggestion.gap, toRivals, suggestion.gap.begin(), std::minus());
    suggestion.message = fmt::format("{} cells have turned toward {}: at most {:.0f}% of their walks reach the target.",
                                     suggestion.cells.size(), otherFate.empty() ? "another end" : "the other fate",
                                     std::ceil(100 * threshold));
    return suggestion;
}

} // namespace veloscope
