#include "ui/model/content/dot_plot.h"

#include "core/data/name_lists.h"

#include <algorithm>

namespace veloscope {

std::shared_ptr<const DotPlot> prepareDotPlot(const Content& content, const Content& previous,
                                              const Progress& progress) {
    const Analysis& analysis = content.project.analysis;
    if (content.clusters == previous.clusters && content.project.view.dotGenes == previous.project.view.dotGenes) {
        return previous.dots;
    }
    const std::vector<std::string>& names = analysis.data().geneNames;
    std::vector<int> genes;
    for (const std::string& name : content.project.view.dotGenes) {
        if (const auto found = std::ranges::find(names, name); found != names.end()) {
            genes.push_back(static_cast<int>(found - names.begin()));
        }
    }
    if (genes.empty() || !content.clusters) {
        return nullptr;
    }
    return std::make_shared<const DotPlot>(
        DotPlot{pickNames(names, genes), expressionByCluster(analysis, *clustersOf(analysis), genes, progress)});
}

std::vector<std::string> genesForDotPlot(const Analysis& analysis, const Progress& progress) {
    const Column* clusters = clustersOf(analysis);
    if (clusters == nullptr) {
        return {};
    }
    const int each = std::clamp(24 / static_cast<int>(clusters->categories.size()), 1, 4);
    return pickNames(analysis.data().geneNames, markersOfClusters(analysis, *clusters, each, progress));
}

} // namespace veloscope
