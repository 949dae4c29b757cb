#include "core/pipeline/target_times.h"

#include "core/data/set_algebra.h"
#include "core/data/statistics.h"

#include <fmt/core.h>

#include <algorithm>

namespace veloscope {
namespace {

/// In lengths of a lineage. No walk that goes with the flow takes so long.
constexpr double longestDetour = 10;

void judge(HittingTimes& times, const Analysis& analysis) {
    const CellSet sound = analysis.cells->soundCells();
    if (std::ranges::none_of(sound, [&](int cell) { return times.reach[cell] == Reach::Target; })) {
        times.warnings.emplace_back("All cells of the target are flagged, and walks avoid those, so these times mean "
                                    "nothing. Keep the cells as sound, or choose another target.");
        return;
    }
    std::vector<double> steps;
    double unsupported = 0;
    for (const int cell : sound) {
        if (times.reach[cell] == Reach::Reaches) {
            steps.push_back(times.conditionalTime[cell]);
            unsupported += analysis.field->trust.backsArrow(cell) ? 0 : 1;
        }
    }
    const double crossing = analysis.fates->crossing;
    if (const double typical = quantile(steps, 0.75); crossing > 0 && typical > longestDetour * crossing) {
        times.warnings.push_back(fmt::format("These times are about {:.0f} times as long as a whole lineage, so they "
                                             "measure how long walks are caught in another end region, not a way that "
                                             "cells take. Make that region taboo, or choose a target further along.",
                                             typical / crossing));
    }
    if (const double share = unsupported / static_cast<double>(steps.size()); share > 0.02) {
        times.warnings.push_back(fmt::format("The walks to this target run through cells whose direction has no "
                                             "evidence ({:.0f}% of those that reach it). Do not rely on their times.",
                                             100 * share));
    }
}

/// The last cells of any end that are later than the target. From there a walk would have to go against the flow.
CellSet tipsBeyond(const Analysis& analysis, const CellSet& target) {
    const std::vector<double>& time = analysis.latent->times;
    const double latest = time[std::ranges::max(target, {}, [&](int cell) { return time[cell]; })];
    CellSet beyond;
    for (const EndRegion& end : analysis.fates->ends) {
        std::ranges::copy_if(end.tip, std::back_inserter(beyond), [&](int cell) { return time[cell] > latest; });
    }
    std::ranges::sort(beyond);
    return beyond;
}

/// The taboo set, and the ends at which walks to the target stop.
CellSet stopsFor(const Analysis& analysis, const CellSet& target, const CellSet& taboo) {
    const CellSet competing = competingTips(analysis.fates->ends, target, analysis.data().cellCount());
    return target.empty() ? taboo : unionOf(taboo, unionOf(competing, tipsBeyond(analysis, target)));
}

/// False for cells on another island, or behind the taboo set.
bool bordersTheWay(const CellSet& cells, std::span<const Reach> reach, const Sparse<double>& steps) {
    const auto leadsOn = [&](int next) { return reach[next] != Reach::Never && reach[next] != Reach::Taboo; };
    return std::ranges::any_of(cells, [&](int cell) { return std::ranges::any_of(steps.rowIndices(cell), leadsOn); });
}

TargetTimes stoppingAtEnds(const Analysis& analysis, const CellSet& target, const CellSet& taboo,
                           const std::function<HittingTimes(const CellSet& stops)>& solve) {
    checkSets(target, taboo, analysis.data().cellCount());
    TargetTimes shown;
    const CellSet stops = stopsFor(analysis, target, taboo);
    shown.times = solve(stops);
    std::vector<Reach>& reach = shown.times.reach;
    std::vector<Reach> ofTips(reach.size(), Reach::Never);
    for (const EndRegion& end : analysis.fates->ends) {
        if (bordersTheWay(end.tip, reach, analysis.walk->transitions)) {
            std::ranges::for_each(end.tip, [&](int cell) { ofTips[cell] = Reach::Hardly; });
        }
    }
    std::ranges::for_each(stops, [&](int cell) { reach[cell] = ofTips[cell]; });
    std::ranges::for_each(taboo, [&](int cell) { reach[cell] = Reach::Taboo; });
    const auto stopsWalks = [&](int cell) { return reach[cell] == Reach::Hardly; };
    std::ranges::copy_if(competingTips(analysis.fates->ends, target, analysis.data().cellCount()),
                         std::back_inserter(shown.avoided), stopsWalks);
    shown.passable = std::ranges::count_if(stops, stopsWalks) > std::ssize(shown.avoided);
    return shown;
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
    return transitionPaths(*analysis.walk, *analysis.fates, *clustersOf(analysis), target,
                           stopsFor(analysis, target, taboo), progress);
}

TargetTimes shownTimes(const Analysis& analysis, const CellSet& target, const CellSet& taboo,
                       const TargetSolver* solver, const Progress& progress) {
    const auto solve = [&](const CellSet& stops) {
        return (solver != nullptr ? *solver : TargetSolver(analysis.walk)).exact(target, stops, progress);
    };
    const int limit = analysis.settings.hitting.stepLimit;
    TargetTimes shown =
        limit == 0 ? stoppingAtEnds(analysis, target, taboo, solve)
                   : TargetTimes{hittingTimes(analysis.walk->transitions, target, taboo, {limit, false}, progress), {}};
    judge(shown.times, analysis);
    return shown;
}

TargetTimes preliminaryTimes(const Analysis& analysis, const TargetSolver& solver, const CellSet& target,
                             const CellSet& taboo, const Progress& progress) {
    return stoppingAtEnds(analysis, target, taboo,
                          [&](const CellSet& stops) { return solver.preliminary(target, stops, progress); });
}

} // namespace veloscope
