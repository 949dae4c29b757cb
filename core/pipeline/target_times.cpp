#include "core/pipeline/target_times.h"

#include "core/data/statistics.h"

#include <fmt/core.h>

#include <algorithm>

namespace veloscope {
namespace {

/// In lengths of a lineage. No walk that goes with the flow takes so long.
constexpr double longestDetour = 10;

void judge(HittingTimes& times, const Analysis& analysis) {
    std::vector<double> steps;
    double unsupported = 0;
    for (int cell = 0; cell < std::ssize(times.reach); ++cell) {
        if (times.reach[cell] == Reach::Reaches) {
            steps.push_back(times.conditionalTime[cell]);
            unsupported += analysis.lineages && !analysis.lineages->verdictAt(cell).hasEvidence() ? 1 : 0;
        }
    }
    const double crossing = analysis.fates->crossing;
    if (const double typical = quantile(steps, 0.75); crossing > 0 && typical > longestDetour * crossing) {
        times.warnings.push_back(fmt::format(
            "These times are about {:.0f} times as long as a whole lineage, so they measure how long walks are caught "
            "in "
            "another end region, not a way that cells take. Make that region taboo, or choose a target further along.",
            typical / crossing));
    }
    if (const double share = unsupported / static_cast<double>(steps.size()); share > 0.02) {
        times.warnings.push_back(fmt::format("The walks to this target run through cells whose direction has no "
                                             "evidence ({:.0f}% of those that reach it). Do not rely on their times.",
                                             100 * share));
    }
}

/// The last cells of the ends that compete with the target, as far as they are in neither set.
CellSet otherEnds(const Analysis& analysis, const CellSet& target, const CellSet& taboo) {
    CellSet others;
    std::ranges::set_difference(competingTips(analysis.fates->ends, target, analysis.data().cellCount()), taboo,
                                std::back_inserter(others));
    return others;
}

} // namespace

HittingTimes plainTimes(const Analysis& analysis, const CellSet& target, const CellSet& taboo,
                        const Progress& progress) {
    HittingTimes times = hittingTimes(analysis.walk->transitions, target, taboo, analysis.settings.hitting, progress);
    judge(times, analysis);
    return times;
}

TransitionPaths pathsTo(const Analysis& analysis, const CellSet& target, const CellSet& taboo,
                        const Progress& progress) {
    CellSet stops;
    std::ranges::merge(taboo, otherEnds(analysis, target, taboo), std::back_inserter(stops));
    return transitionPaths(*analysis.walk, *analysis.fates, *clustersOf(analysis), target, stops, progress);
}

TargetTimes shownTimes(const Analysis& analysis, const CellSet& target, const CellSet& taboo,
                       const HittingTimes* previous, const Progress& progress) {
    HittingOptions options = analysis.settings.hitting;
    options.exactWhereHardly = false; // they are all drawn in one colour
    TargetTimes shown;
    if (options.stepLimit == 0 && !target.empty()) {
        shown.avoided = otherEnds(analysis, target, taboo);
    }
    CellSet stops;
    std::ranges::merge(taboo, shown.avoided, std::back_inserter(stops));
    shown.times = hittingTimes(analysis.walk->transitions, target, stops, options, progress, previous);
    for (const int cell : shown.avoided) {
        shown.times.reach[cell] = Reach::Hardly;
    }
    judge(shown.times, analysis);
    return shown;
}

} // namespace veloscope
