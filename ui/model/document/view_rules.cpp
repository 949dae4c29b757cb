#include "ui/model/document/view_rules.h"

#include "ui/model/content/content.h"
#include "ui/model/content/views.h"
#include "ui/model/content/wording.h"

namespace veloscope {

bool showsHitting(ColourBy colourBy) { return quantityOf(colourBy) != nullptr; }

void showColumn(ViewState& view, const std::string& name) {
    view.colourBy = ColourBy::Column;
    view.column = name;
}

void showGenes(ViewState& view, const std::vector<std::string>& genes) {
    view.genes = genes;
    if (view.colourBy != ColourBy::Unspliced && view.colourBy != ColourBy::Velocity) {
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
