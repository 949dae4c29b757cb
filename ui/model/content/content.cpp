#include "ui/model/content/content.h"

#include "core/data/random.h"
#include "ui/model/content/colouring.h"
#include "ui/model/content/compare_content.h"
#include "ui/model/content/embedding.h"
#include "ui/model/content/split.h"
#include "ui/model/content/steps.h"
#include "ui/model/content/summaries.h"

#include "ui/model/content/dot_plot.h"
#include "ui/model/content/fate_content.h"
#include "ui/model/content/gene_content.h"
#include "ui/model/content/space.h"
#include <algorithm>

namespace veloscope {
namespace {

const Dataset* dataOf(const Content& content) {
    return content.project.analysis.input ? &content.project.analysis.data() : nullptr;
}

std::shared_ptr<const std::vector<int>> shuffledCells(int count) {
    return std::make_shared<const std::vector<int>>(Random(1).permutation(count));
}

/// Whether every cell column, computed ones included, is as it was.
bool sameColumns(const Analysis& a, const Analysis& b) {
    return a.input == b.input && a.cells == b.cells && a.layout == b.layout && a.clock == b.clock &&
           a.field == b.field && a.walk == b.walk && a.rates == b.rates && a.fates == b.fates;
}

bool sameColouring(const Content& content, const Content& previous) {
    const ViewState& view = content.project.view;
    if (!previous.colouring || previous.colouring == previous.clusters || content.clusters != previous.clusters ||
        view.colourBy != previous.project.view.colourBy || view.logScale != previous.project.view.logScale) {
        return false;
    }
    switch (view.colourBy) {
    case ColourBy::Clusters:
        return dataOf(content) == dataOf(previous);
    case ColourBy::Column:
        return view.column == previous.project.view.column &&
               sameColumns(content.project.analysis, previous.project.analysis);
    case ColourBy::Spliced:
    case ColourBy::Unspliced:
    case ColourBy::Velocity:
        return !content.genes.empty() && !previous.genes.empty() && content.genes[0] == previous.genes[0];
    case ColourBy::Fate:
    case ColourBy::Fates:
        return content.key == previous.key && view.fate == previous.project.view.fate;
    case ColourBy::TabooGap:
        return content.suggestion && content.suggestion == previous.suggestion;
    default:
        return content.hitting && content.hitting == previous.hitting;
    }
}

void addClusters(Content& content, const Content& previous) {
    const Column* clusters = clustersOf(content.project.analysis);
    if (previous.clusters && clusters == clustersOf(previous.project.analysis)) {
        content.clusters = previous.clusters;
    } else if (clusters != nullptr) {
        content.clusters = std::make_shared<const Colouring>(colourByColumn(*clusters));
    }
}

void addSummaries(Content& content, const Content& previous) {
    const Project& now = content.project;
    const Project& before = previous.project;
    content.counts = now.analysis.input == before.analysis.input
                         ? previous.counts
                         : std::make_shared<const CountsSummary>(summariseCounts(*now.analysis.input));
    if (!content.hitting) {
        return;
    }
    const bool same = content.hitting == previous.hitting && sameColumns(now.analysis, before.analysis) &&
                      hittingQuantity(now.view) == hittingQuantity(before.view) &&
                      now.view.hittingAgainst == before.view.hittingAgainst;
    content.hittingSummary =
        same ? previous.hittingSummary : std::make_shared<const HittingSummary>(summariseHitting(content));
}

} // namespace

std::shared_ptr<const Colouring> Content::groups() const {
    return colouring && colouring->isCategorical() ? colouring : clusters;
}

std::shared_ptr<const Content> forGeneViews(const std::shared_ptr<const Content>& content) {
    const ColourBy colourBy = content ? content->project.view.colourBy : ColourBy::Clusters;
    if ((colourBy != ColourBy::Spliced && colourBy != ColourBy::Unspliced) || !content->clusters) {
        return content;
    }
    auto result = std::make_shared<Content>(*content);
    result->project.view.colourBy = ColourBy::Clusters;
    result->colouring = content->clusters;
    return result;
}

std::string bestFittedGene(const Analysis& analysis) {
    std::pair<double, int> best{0, -1};
    // On counts the choice waits for the lineage model.
    for (int gene = 0; analysis.fits && (analysis.clock || !analysis.isOfCounts()) && gene < std::ssize(*analysis.fits);
         ++gene) {
        const GeneFit& fit = (*analysis.fits)[gene];
        double merit = fit.ok() ? 1 + fit.explained : 1e-3;
        if (analysis.hasCourses()) {
            const LagFit& lag = analysis.rates->genes[gene];
            merit = lag.status == LagStatus::Ok ? 1 + lag.explained + lag.halfLife.low / lag.halfLife.high +
                                                      std::fmax(lag.steadyRatio.low / lag.steadyRatio.high, 0)
                                                : 1e-3;
        }
        best = merit > best.first ? std::pair(merit, fit.gene) : best;
    }
    return best.second < 0 ? std::string() : analysis.data().geneNames[best.second];
}

std::shared_ptr<const Content> prepareContent(const Project& project,
                                              const std::shared_ptr<const TabooSuggestion>& suggestion,
                                              const std::shared_ptr<const Content>& previous,
                                              const Progress& progress) {
    auto content = std::make_shared<Content>();
    content->project = project;
    content->suggestion = suggestion;
    if (!project.analysis.input) {
        return content;
    }
    const Content nothing;
    const Content& before = previous ? *previous : nothing;
    content->drawOrder =
        dataOf(*content) == dataOf(before) ? before.drawOrder : shuffledCells(dataOf(*content)->cellCount());
    addGenes(*content, before, progress);
    addHittingTimes(*content, before, progress);
    progress.throwIfCancelled();
    addClusters(*content, before);
    addFates(*content, before, progress);
    content->colouring = sameColouring(*content, before) ? before.colouring : chooseColouring(*content);
    progress.throwIfCancelled();
    content->embedding = prepareEmbedding(*content, before, progress);
    addSpace(*content, before, progress);
    content->dots = prepareDotPlot(*content, before, progress);
    content->split = prepareSplit(*content, before, progress);
    addComparison(*content, before, progress);
    addSummaries(*content, before);
    return content;
}

} // namespace veloscope
