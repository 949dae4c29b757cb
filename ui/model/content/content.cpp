#include "ui/model/content/content.h"

#include "core/data/random.h"
#include "core/pipeline/target_times.h"
#include "ui/model/content/embedding.h"
#include "ui/model/content/fate_content.h"
#include "ui/model/content/gene_content.h"
#include "ui/model/content/space.h"
#include "ui/model/content/split.h"
#include "ui/model/content/steps.h"

#include <algorithm>

namespace veloscope {
namespace {

const Dataset* dataOf(const Content& content) {
    return content.project.analysis.input ? &content.project.analysis.data() : nullptr;
}

std::shared_ptr<const std::vector<int>> shuffledCells(int count) {
    return std::make_shared<const std::vector<int>>(Random(1).permutation(count));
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

ViewRecipe recipeFor(ViewKind kind) {
    return withKind(kind, []<ViewKind Kind> { return recipeOf(RecipeTag<Kind>()); });
}

} // namespace

bool sameColumns(const Analysis& a, const Analysis& b) {
    return a.input == b.input && a.cells == b.cells && a.layout == b.layout && a.clock == b.clock &&
           a.field == b.field && a.walk == b.walk && a.rates == b.rates && a.fates == b.fates;
}

QString captionOf(ViewKind kind, const Content& content) {
    return content.complete() && (!content.of(kind) || content.of(kind)->problem.isEmpty())
               ? recipeFor(kind).caption(content)
               : QString();
}

std::shared_ptr<const Colouring> Content::groups() const {
    return colouring && colouring->isCategorical() ? colouring : clusters;
}

std::shared_ptr<const Content> withGenesFor(ViewKind kind, const std::shared_ptr<const Content>& content) {
    if (!content || genesFor(kind, *content) == content->genes) {
        return content;
    }
    auto result = std::make_shared<Content>(*content);
    result->genes = genesFor(kind, *content);
    return result;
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
    for (int gene = 0; analysis.clock && gene < std::ssize(*analysis.fits); ++gene) {
        const GeneFit& fit = (*analysis.fits)[gene];
        const double merit = std::fmax(summaryOf(analysis, fit, lagOf(analysis, gene)).merit, 1e-3);
        best = merit > best.first ? std::pair(merit, fit.gene) : best;
    }
    return best.second < 0 ? std::string() : analysis.data().geneNames[best.second];
}

std::shared_ptr<const Content>
preliminaryContent(const Project& project, const std::shared_ptr<const Content>& previous, const Progress& progress) {
    const Selections& sets = project.selections;
    if (!previous || !previous->solver || project.analysis.fates != previous->project.analysis.fates ||
        sets.target.empty() || project.analysis.settings.hitting.stepLimit > 0 ||
        hittingQuantity(project.view) != project.view.colourBy) {
        return nullptr;
    }
    auto content = std::make_shared<Content>(*previous);
    content->settled = previous->settled ? previous->settled : previous;
    content->project.selections = sets;
    content->project.view.colourBy = project.view.colourBy;
    content->suggestion = nullptr;
    TargetTimes shown = preliminaryTimes(project.analysis, *content->solver, sets.target, sets.taboo, progress);
    content->hitting = std::make_shared<const HittingTimes>(std::move(shown.times));
    content->hittingProblem.clear();
    Colouring colouring = *chooseColouring(*content);
    colouring.title =
        "Preliminary: " + (project.view.colourBy == ColourBy::ReachProbability ? std::string("chance") : "steps");
    content->colouring = std::make_shared<const Colouring>(std::move(colouring));
    content->embedding = prepareEmbedding(*content, *previous, progress);
    return content;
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
    const Content& before = !previous ? nothing : previous->settled ? *previous->settled : *previous;
    content->drawOrder =
        dataOf(*content) == dataOf(before) ? before.drawOrder : shuffledCells(dataOf(*content)->cellCount());
    content->field = project.analysis.walk ? project.analysis.field : nullptr;
    addGenes(*content, before, progress);
    addHittingTimes(*content, before, progress);
    progress.throwIfCancelled();
    addClusters(*content, before);
    addFates(*content, before, progress);
    content->colouring = sameColouring(*content, before) ? before.colouring : chooseColouring(*content);
    progress.throwIfCancelled();
    content->embedding = prepareEmbedding(*content, before, progress);
    addSpace(*content, before, progress);
    content->split = prepareSplit(*content, before, progress);
    for (const ViewInfo& view : allViews) {
        if (showsKinetics(kindOf(view)) && content->lacksVelocity()) {
            content->views[&view - allViews.data()] =
                nothingToDraw(QString("This view needs unspliced counts. ") + noVelocity);
        } else if (const auto prepare = recipeFor(kindOf(view)).prepare) {
            content->views[&view - allViews.data()] = prepare(*content, before, progress);
        }
    }
    return content;
}

} // namespace veloscope
