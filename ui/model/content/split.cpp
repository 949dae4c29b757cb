#include "ui/model/content/split.h"

#include "core/preprocess/groups.h"
#include "ui/model/content/embedding.h"

#include <fmt/format.h>

#include <algorithm>

namespace veloscope {
namespace {

/// More would be too small to read.
constexpr std::size_t mostSplitPanels = 16;

SplitPanel panelOf(const Content& content, const Column& groups, int group, Matrix<float> arrows,
                   const Progress& progress) {
    Places places = *content.embedding->places;
    SplitPanel panel{groups.categories[group], static_cast<int>(std::ranges::count(groups.codes, group)), {}, {}};
    for (std::size_t place = 0; const int cell : *content.drawOrder) {
        if (groups.codes[cell] != group) {
            places.shuffled[place] = places.ofCell[cell] = {NAN, NAN};
            if (!arrows.empty()) {
                arrows(cell, 0) = NAN;
            }
        }
        ++place;
    }
    if (!arrows.empty()) {
        panel.flow = traceFlow(places, arrows, content.project.analysis.field->certainty, progress);
    }
    panel.shuffled = std::move(places.shuffled);
    return panel;
}

} // namespace

Column splitGroups(const Project& project) {
    const std::optional<Column> column =
        project.view.split.empty() ? std::nullopt : cellColumn(project.analysis, project.view.split);
    Column groups = column ? asGroups(*column) : Column();
    return groups.categories.size() <= mostSplitPanels ? groups : Column();
}

std::shared_ptr<const Split> prepareSplit(const Content& content, const Content& previous, const Progress& progress) {
    const Analysis& analysis = content.project.analysis;
    const std::string& name = content.project.view.split;
    if (name.empty() || !content.embedding) {
        return nullptr;
    }
    if (previous.split && name == previous.project.view.split &&
        content.embedding->places == previous.embedding->places &&
        content.embedding->flow == previous.embedding->flow && analysis.fates == previous.project.analysis.fates &&
        analysis.cells == previous.project.analysis.cells && content.clusters == previous.clusters) {
        return previous.split;
    }
    auto split = std::make_shared<Split>();
    const Column groups = splitGroups(content.project);
    if (groups.categories.empty()) {
        const std::optional<Column> column = cellColumn(analysis, name);
        split->problem =
            fmt::format("The embedding cannot be split by \"{}\", {}. Choose a column with 1 to {} values.", name,
                        column ? fmt::format("which has {} values", asGroups(*column).categories.size())
                               : "as there is no such column",
                        mostSplitPanels);
        return split;
    }
    const Matrix<float> arrows =
        content.embedding->flow ? shownArrows(content.project, *content.embedding->places, progress) : Matrix<float>();
    split->panelOfCell = groups.codes;
    for (int group = 0; group < std::ssize(groups.categories); ++group) {
        split->panels.push_back(panelOf(content, groups, group, arrows, progress));
    }
    return split;
}

} // namespace veloscope
