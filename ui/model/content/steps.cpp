#include "ui/model/content/steps.h"

#include "core/pipeline/cell_sets.h"
#include "core/walk/ends.h"

#include <algorithm>

namespace veloscope {
namespace {

/// The last cells of the ends that compete with the target, as far as they are in neither set.
CellSet otherEnds(Content& content, const Progress& progress) {
    const Selections& sets = content.project.selections;
    const CellSet tips =
        competingTips(endsOf(content, progress), sets.target, content.project.analysis.data().cellCount());
    return without(without(tips, sets.target), sets.taboo);
}

void solveHittingTimes(Content& content, const Content& previous, const Progress& progress) {
    const Analysis& analysis = content.project.analysis;
    const Selections& sets = content.project.selections;
    HittingOptions options = analysis.settings.hitting;
    options.exactWhereHardly = false; // they are all drawn in one colour
    const auto solve = [&](const CellSet& taboo) {
        return hittingTimes(analysis.walk->transitions, sets.target, taboo, options, progress, previous.hitting.get());
    };
    const auto avoiding = [&] {
        content.avoided = otherEnds(content, progress);
        return solve(unionOf(sets.taboo, content.avoided));
    };
    // If the last target's walks were caught, these likely are too; showing it this way round saves a solve.
    const bool expectTrap = !previous.avoided.empty() && sets.taboo.empty() && options.stepLimit == 0;
    HittingTimes times = expectTrap ? avoiding() : HittingTimes();
    if (!expectTrap ||
        (!content.avoided.empty() && !surelyTrapped(analysis.walk->transitions, content.avoided, times))) {
        content.avoided.clear();
        times = solve(sets.taboo);
        const bool caught = std::ranges::any_of(times.exitTime, [](double steps) { return steps > trappedTime; });
        if (caught && !otherEnds(content, progress).empty()) {
            times = avoiding();
        }
    }
    for (const int cell : content.avoided) {
        times.reach[cell] = Reach::Hardly;
    }
    content.hitting = std::make_shared<const HittingTimes>(std::move(times));
}

} // namespace

const std::vector<EndRegion>& endsOf(Content& content, const Progress& progress) {
    if (!content.ends) {
        content.ends =
            std::make_shared<const std::vector<EndRegion>>(endRegions(*content.project.analysis.walk, progress));
    }
    return *content.ends;
}

void addHittingTimes(Content& content, const Content& previous, const Progress& progress) {
    const Analysis& analysis = content.project.analysis;
    const Selections& sets = content.project.selections;
    if (!analysis.walk || sets.target.empty()) {
        return;
    }
    const Project& before = previous.project;
    if (analysis.walk == before.analysis.walk && sets.target == before.selections.target &&
        sets.taboo == before.selections.taboo &&
        analysis.settings.hitting.stepLimit == before.analysis.settings.hitting.stepLimit) {
        content.hitting = previous.hitting;
        content.avoided = previous.avoided;
        content.hittingProblem = previous.hittingProblem;
        return;
    }
    try {
        solveHittingTimes(content, previous, progress);
    } catch (const Error& error) {
        content.hittingProblem = error.what();
    }
}

} // namespace veloscope
