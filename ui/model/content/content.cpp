#include "ui/model/content/content.h"

#include "core/data/random.h"
#include "core/kinetics/cell_estimates.h"
#include "core/kinetics/fit.h"
#include "ui/model/content/colouring.h"
#include "ui/model/content/embedding.h"
#include "ui/model/content/steps.h"
#include "ui/model/content/summaries.h"

#include <algorithm>

namespace veloscope {
namespace {

constexpr int bandPoints = 160;

const Dataset* dataOf(const Content& content) {
    return content.project.analysis.input ? &content.project.analysis.data() : nullptr;
}

std::shared_ptr<const std::vector<int>> shuffledCells(int count) {
    return std::make_shared<const std::vector<int>>(Random(1).permutation(count));
}

GeneFit fitOf(const Analysis& analysis, int gene) {
    if (analysis.fits) {
        const auto found = std::ranges::find(*analysis.fits, gene, &GeneFit::gene);
        if (found != analysis.fits->end() && found->status != FitStatus::NotAnalysed) {
            return *found;
        }
    }
    return fitOneGene(*analysis.cells, gene, analysis.settings.fit);
}

std::shared_ptr<const GeneContent> prepareGene(const Analysis& analysis, int gene, const Progress& progress) {
    auto result = std::make_shared<GeneContent>();
    result->name = analysis.data().geneNames[gene];
    result->fit = fitOf(analysis, gene);
    progress.throwIfCancelled();
    const MomentBlock block = analysis.cells->moments->smoothed(std::span(&gene, 1));
    result->unspliced.assign(block.unspliced.row(0).begin(), block.unspliced.row(0).end());
    result->spliced.assign(block.spliced.row(0).begin(), block.spliced.row(0).end());
    if (result->fit.hasCurve()) {
        result->times = cellTimes(result->fit, result->unspliced, result->spliced);
        progress.throwIfCancelled();
        result->velocities = cellVelocities(result->fit, result->unspliced, result->spliced);
        progress.throwIfCancelled();
        result->velocityErrors = cellVelocityErrors(result->fit, result->unspliced, result->spliced);
        result->band = confidenceBand(result->fit, bandPoints);
    }
    return result;
}

void addGenes(Content& content, const Content& previous, const Progress& progress) {
    const Analysis& analysis = content.project.analysis;
    if (!analysis.cells || !analysis.cells->moments) {
        return;
    }
    const Analysis& before = previous.project.analysis;
    const bool sameFits = analysis.cells == before.cells && analysis.fits == before.fits &&
                          firstOutdatedStep(before.settings, analysis.settings) > Step::Fits;
    const std::vector<std::string>& names = analysis.data().geneNames;
    for (const std::string& name : content.project.view.genes) {
        const auto kept = std::ranges::find_if(previous.genes, [&](const auto& gene) { return gene->name == name; });
        if (sameFits && kept != previous.genes.end()) {
            content.genes.push_back(*kept);
        } else if (const auto found = std::ranges::find(names, name); found != names.end()) {
            content.genes.push_back(prepareGene(analysis, static_cast<int>(found - names.begin()), progress));
        }
    }
}

/// Whether every cell column, computed ones included, is as it was.
bool sameColumns(const Analysis& a, const Analysis& b) {
    return a.input == b.input && a.cells == b.cells && a.layout == b.layout && a.clock == b.clock &&
           a.field == b.field && a.walk == b.walk;
}

bool sameColouring(const Content& content, const Content& previous) {
    const ViewState& view = content.project.view;
    if (!previous.colouring || previous.colouring == previous.clusters || content.clusters != previous.clusters ||
        view.colourBy != previous.project.view.colourBy) {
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
    case ColourBy::TabooGap:
        return content.suggestion && content.suggestion == previous.suggestion;
    default:
        return content.hitting && content.hitting == previous.hitting;
    }
}

void addColours(Content& content, const Content& previous) {
    const Column* clusters = clustersOf(content.project.analysis);
    if (previous.clusters && clusters == clustersOf(previous.project.analysis)) {
        content.clusters = previous.clusters;
    } else if (clusters != nullptr) {
        content.clusters = std::make_shared<const Colouring>(colourByColumn(*clusters));
    }
    content.colouring = sameColouring(content, previous) ? previous.colouring : chooseColouring(content);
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

std::string bestFittedGene(const Analysis& analysis) {
    const GeneFit* best = nullptr;
    if (analysis.fits) {
        for (const GeneFit& fit : *analysis.fits) {
            if (fit.ok() && (best == nullptr || fit.explained > best->explained)) {
                best = &fit;
            }
        }
    }
    return best == nullptr ? std::string() : analysis.data().geneNames[best->gene];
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
    content->ends = project.analysis.walk == before.project.analysis.walk ? before.ends : nullptr;
    addGenes(*content, before, progress);
    addHittingTimes(*content, before, progress);
    progress.throwIfCancelled();
    addColours(*content, before);
    progress.throwIfCancelled();
    if (showsTermini(project)) {
        endsOf(*content, progress);
    }
    content->embedding = prepareEmbedding(*content, before, progress);
    addSummaries(*content, before);
    return content;
}

} // namespace veloscope
