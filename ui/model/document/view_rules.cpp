#include "ui/model/document/view_rules.h"

#include "ui/model/content/content.h"
#include "ui/model/content/views.h"
#include "ui/model/content/wording.h"

namespace veloscope {

bool showsHitting(ColourBy colourBy) { return quantityOf(colourBy) != nullptr; }

bool needsVelocity(ColourBy colourBy) { return colourBy == ColourBy::Unspliced || colourBy == ColourBy::Velocity; }

void showColumn(ViewState& view, const std::string& name) {
    view.colourBy = ColourBy::Column;
    view.column = name;
}

void showGenes(ViewState& view, const std::vector<std::string>& genes) {
    view.genes = genes;
    if (!needsVelocity(view.colourBy)) {
        view.colourBy = ColourBy::Spliced;
    }
}

std::vector<std::string> numericColumnNames(const Analysis& analysis) {
    std::vector<std::string> names = cellColumnNames(analysis);
    std::erase_if(names, [&](const std::string& name) {
        const Column* own = cellResultNamed(name) == nullptr ? findNamed(analysis.data().cellColumns, name) : nullptr;
        return own != nullptr ? !own->isNumeric() : !cellColumn(analysis, name)->isNumeric();
    });
    return names;
}

void settleView(Project& project, bool hasSuggestion) {
    ViewState& view = project.view;
    if (view.tab == formerQualityName) {
        view.tab = viewInfo(ViewKind::Quality).name;
    }
    if (project.analysis.lacksVelocity()) {
        // The lineages stand in for the arrows.
        if (std::exchange(view.flow, FlowStyle::None) != FlowStyle::None && view.overlay == Overlay::None) {
            view.overlay = Overlay::Lineages;
        }
        view.allFlow = false;
        view.colourBy = needsVelocity(view.colourBy) ? ColourBy::Spliced : view.colourBy;
        if (std::ranges::any_of(
                allViews, [&](const ViewInfo& info) { return info.name == view.tab && showsKinetics(kindOf(info)); })) {
            view.tab.clear();
        }
    }
    if (view.colourBy == ColourBy::TabooGap && !hasSuggestion) {
        view.colourBy = ColourBy::ConditionalTime;
    }
    if (showsHitting(view.colourBy) && project.selections.target.empty()) {
        view.colourBy = ColourBy::Clusters;
    }
    if (const auto& fates = project.analysis.fates;
        fates && (view.colourBy == ColourBy::Fate || view.colourBy == ColourBy::Fates)) {
        if (fates->ends.empty()) {
            view.colourBy = ColourBy::Clusters;
        } else if (view.colourBy == ColourBy::Fate && findNamed(fates->ends, view.fate) == nullptr) {
            view.fate = fates->ends.front().name;
        }
    }
    if (view.genes.empty() && !project.analysis.awaitsDirection()) {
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
