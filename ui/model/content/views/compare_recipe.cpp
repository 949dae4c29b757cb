#include "ui/model/content/views/compare_recipe.h"

#include "core/io/files/text.h"
#include "core/preprocess/groups.h"
#include "ui/model/content/text.h"

#include <algorithm>

namespace veloscope {

namespace {

ViewPart prepareComparison(const Content& content, const Content& previous, const Progress& progress) {
    const Analysis& analysis = content.project.analysis;
    if (content.project.view.tab != viewInfo(ViewKind::Compare).name || !analysis.complete()) {
        return nothingToDraw("The comparison appears here once it is computed.");
    }
    const CompareOptions options = shownCompareOptions(content.project);
    if (previous.of<CompareContent>() != nullptr && sameColumns(analysis, previous.project.analysis) &&
        content.hitting == previous.hitting && options == shownCompareOptions(previous.project)) {
        return previous.of(ViewKind::Compare);
    }
    if (options.by.empty()) {
        return nothingToDraw("No column names the cells' conditions. Give each sample one under Analysis, Samples, or "
                             "choose a column under View, Compare by (--by on the command line).");
    }
    try {
        return std::make_shared<const CompareContent>(CompareContent{
            {}, std::make_shared<const Comparison>(compareGroups(analysis, options, content.hitting.get(), progress))});
    } catch (const Error& error) {
        return nothingToDraw(error.what());
    }
}

QString ofComparison(const Content& content) {
    const StudyDesign& design = content.of<CompareContent>()->comparison->design;
    const QString replicate = toQt(shownCompareOptions(content.project).replicate);
    const QString dots = replicate.isEmpty()
                             ? QString("Each dot is a whole group.")
                             : QString("Each dot is one \"%1\"%2.")
                                   .arg(replicate, design.contrasts[0].paired ? ", paired across groups" : "");
    const std::vector<GroupDifference>& differences = shownMeasure(content).differences;
    const QString finding =
        QString("Trust a difference if its q is under 0.05: here %1 of %2.")
            .arg(std::ranges::count_if(differences, [](const GroupDifference& d) { return d.qValue < 0.05; }))
            .arg(differences.size());
    return dots + ' ' + (design.warnings.empty() ? finding : toQtList(design.warnings).join(' ')) +
           " ⋯ has the other measures and the columns.";
}

} // namespace

ViewRecipe recipeOf(RecipeTag<ViewKind::Compare>) { return {ofComparison, prepareComparison}; }

CompareOptions shownCompareOptions(const Project& project) {
    const Dataset& data = project.analysis.data();
    const ViewState& view = project.view;
    CompareOptions options{view.compareBy, view.compareReplicate, view.compareReference};
    if (const auto conditions = columnsInRole(data, ColumnRole::Condition); options.by.empty() && !conditions.empty()) {
        options.by = conditions.front()->name;
    }
    if (options.replicate.empty()) {
        std::vector<const Column*> samples = columnsInRole(data, ColumnRole::Sample);
        std::erase_if(samples, [](const Column* column) {
            return mentionsAny(lowerCase(column->name), {"batch", "lane", "plate"});
        });
        // An animal may have given several libraries.
        std::ranges::stable_partition(samples, [](const Column* column) {
            return mentionsAny(lowerCase(column->name), {"replicate", "donor", "patient", "animal"});
        });
        options.replicate = samples.empty() ? "" : samples.front()->name;
    }
    if (options.replicate == options.by) {
        options.replicate.clear();
    }
    return options;
}

const ComparedMeasure& shownMeasure(const Content& content) {
    const std::vector<ComparedMeasure>& measures = content.of<CompareContent>()->comparison->measures;
    const auto found = std::ranges::find(measures, content.project.view.measure,
                                         [](const ComparedMeasure& each) { return textOf(each.measure).key; });
    return found == measures.end() ? measures.front() : *found;
}

} // namespace veloscope
