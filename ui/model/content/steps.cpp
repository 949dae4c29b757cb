#include "ui/model/content/steps.h"

#include "core/pipeline/target_times.h"

namespace veloscope {

void addHittingTimes(Content& content, const Content& previous, const Progress& progress) {
    const Analysis& analysis = content.project.analysis;
    const Selections& sets = content.project.selections;
    const Project& before = previous.project;
    if (analysis.fates) {
        content.solver = previous.solver && analysis.walk == before.analysis.walk
                             ? previous.solver
                             : std::make_shared<const TargetSolver>(analysis.walk);
    }
    if (!analysis.fates || sets.target.empty()) {
        return;
    }
    if (analysis.fates == before.analysis.fates && sets.target == before.selections.target &&
        sets.taboo == before.selections.taboo &&
        analysis.settings.hitting.stepLimit == before.analysis.settings.hitting.stepLimit) {
        content.hitting = previous.hitting;
        content.avoided = previous.avoided;
        content.passable = previous.passable;
        content.hittingProblem = previous.hittingProblem;
        return;
    }
    try {
        TargetTimes shown = shownTimes(analysis, sets.target, sets.taboo, content.solver.get(), progress);
        content.hitting = std::make_shared<const HittingTimes>(std::move(shown.times));
        content.avoided = std::move(shown.avoided);
        content.passable = shown.passable;
    } catch (const Error& error) {
        content.hittingProblem = error.what();
    }
}

} // namespace veloscope
