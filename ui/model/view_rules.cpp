#include "ui/model/view_rules.h"

#include "ui/model/content.h"
#include "ui/scenes/view_kind.h"

namespace veloscope {

bool showsHitting(ColourBy colourBy) {
    return colourBy == ColourBy::ConditionalTime || colourBy == ColourBy::ReachProbability ||
           colourBy == ColourBy::ExitTime;
}

void settleView(Project& project, bool hasSuggestion) {
    ViewState& view = project.view;
    if (view.colourBy == ColourBy::TabooGap && !hasSuggestion) {
        view.colourBy = ColourBy::ConditionalTime;
    }
    if (showsHitting(view.colourBy) && project.selections.target.empty()) {
        view.colourBy = ColourBy::Clusters;
    }
    if (view.genes.empty()) {
        if (const std::string best = bestFittedGene(project.analysis); !best.empty()) {
            view.genes = {best};
        }
    }
}

void showChangeOfSets(Project& project, const Selections& before) {
    if (project.selections.target.empty()) {
        return;
    }
    if (!showsHitting(project.view.colourBy)) {
        project.view.colourBy = ColourBy::ConditionalTime;
    }
    if (before.target.empty()) {
        project.view.tab = viewInfo(ViewKind::Hitting).name;
    }
}

} // namespace veloscope
