#include "ui/model/view_rules.h"

#include "ui/scenes/view_kind.h"

#include <algorithm>

namespace veloscope {

bool showsHitting(ColourBy colourBy) {
    return colourBy == ColourBy::ConditionalTime || colourBy == ColourBy::ReachProbability ||
           colourBy == ColourBy::ExitTime;
}

std::vector<std::string> showcaseGenes(const Analysis& analysis) {
    if (!analysis.fits || analysis.fits->empty()) {
        return {};
    }
    const GeneFit& best = *std::ranges::max_element(*analysis.fits, {}, [](const GeneFit& fit) {
        return std::tuple(fit.ok(), fit.gammaOverBeta.determined(), !fit.ambiguous, fit.explained);
    });
    return {analysis.data().geneNames[best.gene]};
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
        view.genes = showcaseGenes(project.analysis);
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
