#include "core/contrast/markers.h"
#include "ui/model/content/content.h"
#include "ui/model/content/text.h"

#include <cmath>

namespace veloscope {
namespace {

ViewPart prepareDots(const Content& content, const Content& previous, const Progress& progress) {
    const Analysis& analysis = content.project.analysis;
    if (previous.of(ViewKind::Dots) && content.clusters == previous.clusters &&
        content.project.view.dotGenes == previous.project.view.dotGenes) {
        return previous.of(ViewKind::Dots);
    }
    const std::vector<std::string>& names = analysis.data().geneNames;
    std::vector<int> genes;
    for (const std::string& name : content.project.view.dotGenes) {
        if (const auto found = std::ranges::find(names, name); found != names.end()) {
            genes.push_back(static_cast<int>(found - names.begin()));
        }
    }
    if (genes.empty() || !content.clusters) {
        return nothingToDraw(
            "To see genes by cluster, choose Cells > Dot plot of genes, or ask for the markers of some cells.");
    }
    const ClusterExpression expression = expressionByCluster(analysis, *clustersOf(analysis), genes, progress);
    return std::make_shared<const DotPlot>(DotPlot{{}, pick(names, genes), expression.mean, expression.share});
}

QString ofDots(const Content& content) {
    const Matrix<double>& share = content.of<DotPlot>()->share;
    QString finding;
    double widest = 0;
    for (int gene = 0; gene < share.columns(); ++gene) {
        std::vector<int> order =
            indicesWhere(share.rows(), [&](int cluster) { return !std::isnan(share(cluster, gene)); });
        std::ranges::sort(order, std::greater(), [&](int cluster) { return share(cluster, gene); });
        if (order.size() > 1 && share(order[0], gene) - share(order[1], gene) > widest) {
            widest = share(order[0], gene) - share(order[1], gene);
            finding = QString(" %1 is in %2 of %3, and at most %4 of any other.")
                          .arg(toQt(content.of<DotPlot>()->genes[gene]), percent(share(order[0], gene)),
                               toQt(content.clusters->swatches[order[0]].label), percent(share(order[1], gene)));
        }
    }
    return "Larger: more cells have the gene. Yellow: its highest mean." + finding;
}

} // namespace

std::vector<std::string> genesForDotPlot(const Analysis& analysis, const Progress& progress) {
    const Column* clusters = clustersOf(analysis);
    if (clusters == nullptr) {
        return {};
    }
    const int each = std::clamp(24 / static_cast<int>(clusters->categories.size()), 1, 4);
    return pick(analysis.data().geneNames, markersOfClusters(analysis, *clusters, each, progress));
}

ViewRecipe recipeOf(RecipeTag<ViewKind::Dots>) { return {ofDots, prepareDots}; }

} // namespace veloscope
