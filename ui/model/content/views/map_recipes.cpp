#include "core/lineage/direction/lineages.h"
#include "core/walk/flux.h"
#include "ui/model/content/split.h"
#include "ui/model/content/text.h"

namespace veloscope {
namespace {

QString ofEmbedding(const Content& content) {
    if (content.split && content.split->problem.empty()) {
        return QString("Each of the %1 panels has one group's cells. Look for regions that a group lacks; "
                       "Compare tests that.")
            .arg(content.split->panels.size());
    }
    QStringList ends;
    for (const EndRegion& end : content.project.analysis.fates->ends) {
        ends << toQt(end.name);
    }
    const QString toward = ends.size() > 4 ? counted(ends.size(), "end") : ends.join(", ");
    if (content.lacksVelocity()) {
        return "The lines show the lineages" + (ends.empty() ? "" : ", which lead toward " + toward) +
               ". Right-click a cluster for its genes.";
    }
    return "The arrows show where the cells are heading" + (ends.empty() ? "" : ": here toward " + toward) +
           ". Right-click a cluster for the genes that drive it.";
}

QString ofSpace(const Content& content) {
    const int pieces = content.project.analysis.trajectory().skeleton.islandCount();
    return "Drag to turn the cells and see which joins are real; far ones are paler. " +
           (pieces == 0   ? QString()
            : pieces == 1 ? QString("These cells are all of one piece. ")
                          : QString("These cells form %1 separate pieces. ").arg(pieces)) +
           "Shift-drag moves, the wheel zooms.";
}

QString ofPaths(const Content& content) {
    if (!content.paths) {
        return {};
    }
    const std::vector<double>& decisions = content.paths->decisions;
    const auto most = std::ranges::max_element(decisions);
    if (content.paths->steps.empty()) {
        return "No path leads from one cluster to another on the way to an end or the target.";
    }
    const QString text = QString("The wider an arrow, the more of the walks to %1 take that step.")
                             .arg(content.project.selections.target.empty() ? "any end" : "the target");
    return *most > 0 ? text + QString(" %1 of the choice of fate is made in %2.")
                                  .arg(percent(*most), toQt(content.clusters->swatches[most - decisions.begin()].label))
                     : text;
}

} // namespace

ViewRecipe recipeOf(RecipeTag<ViewKind::Embedding>) { return {ofEmbedding}; }
ViewRecipe recipeOf(RecipeTag<ViewKind::Space>) { return {ofSpace}; }
ViewRecipe recipeOf(RecipeTag<ViewKind::Paths>) { return {ofPaths}; }

} // namespace veloscope
