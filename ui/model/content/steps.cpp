#include "ui/model/content/steps.h"

#include "core/project/cell_sets.h"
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
    CellSet others;
    std::shared_ptr<HittingTimes> avoiding;
    // Solves at most once. False if there is no other end to avoid.
    const auto solveAvoiding = [&] {
        if (!avoiding) {
            others = otherEnds(content, progress);
            avoiding = others.empty() ? nullptr : std::make_shared<HittingTimes>(solve(unionOf(sets.taboo, others)));
        }
        return avoiding != nullptr;
    };
    // If the last target's walks were caught, these likely are too; showing it this way round saves a solve.
    const bool expectTrap = !previous.avoided.empty() && sets.taboo.empty() && options.stepLimit == 0;
    const bool shownTrapped =
        expectTrap && solveAvoiding() && surelyTrapped(analysis.walk->transitions, others, *avoiding);
    if (!shownTrapped) {
        HittingTimes plain = solve(sets.taboo);
        const bool caught = std::ranges::any_of(plain.exitTime, [](double steps) { return steps > trappedTime; });
        if (!caught || !solveAvoiding()) {
            content.hitting = std::make_shared<const HittingTimes>(std::move(plain));
            return;
        }
    }
    for (const int cell : others) {
        avoiding->reach[cell] = Reach::Hardly;
    }
    content.avoided = std::move(others);
    content.hitting = std::move(avoiding);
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
