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
    const auto solve = [&](const CellSet& taboo) {
        return hittingTimes(analysis.walk->transitions, sets.target, taboo, analysis.settings.hitting, progress,
                            previous.hitting.get());
    };
    // Finding out that walks are caught is the slow part, and the same ends catch them on the way to a similar target.
    const bool caughtBefore = !previous.avoided.empty() && analysis.walk == previous.project.analysis.walk &&
                              sets.taboo == previous.project.selections.taboo &&
                              analysis.settings.hitting.stepLimit == 0 &&
                              otherEnds(content, progress) == previous.avoided;
    HittingTimes times = caughtBefore ? HittingTimes() : solve(sets.taboo);
    if (caughtBefore || std::ranges::any_of(times.exitTime, [](double steps) { return steps > trappedTime; })) {
        content.avoided = otherEnds(content, progress);
    }
    if (!content.avoided.empty()) {
        times = solve(unionOf(sets.taboo, content.avoided));
        for (const int cell : content.avoided) {
            times.reach[cell] = Reach::Hardly;
        }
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
