#include "core/pipeline/stages.h"

#include "core/data/name_lists.h"
#include "core/data/set_algebra.h"
#include "core/dynamics/flow_graph.h"
#include "core/lineage/direction/direction.h"
#include "core/lineage/edits/edits.h"
#include "core/lineage/model.h"
#include "core/lineage/trends/smooth_trend.h"
#include "core/paper/genes/fit.h"
#include "core/paper/model.h"
#include "core/pipeline/shared_time.h"
#include "core/preprocess/known_times.h"

#include <algorithm>

namespace veloscope {
namespace {

/// Flags. Where no lineage has evidence, the genes' velocities are the per-gene model's, and the arrows take their
/// lines.
enum Model : std::uint8_t {
    PerGene = 1,
    WithEvidence = 2,
    WithoutEvidence = 4,
    OneLayer = 8,
    WithLags = WithEvidence | WithoutEvidence,
    TwoLayers = PerGene | WithLags,
    OfLineages = WithLags | OneLayer,
    Either = PerGene | OfLineages
};

Model modelOf(const Analysis& a) {
    if (!a.isOfCounts() || a.predatesLineages()) {
        return PerGene;
    }
    if (a.lacksVelocity()) {
        return OneLayer;
    }
    return a.lineages && a.lineages->overallTrust() == TrustLevel::None ? WithoutEvidence : WithEvidence;
}

/// Without those that are flagged.
CellSet soundCellsCalled(const Analysis& a, const std::vector<std::string>& names) {
    return without(cellsCalled(a.data(), names), a.cells->flagged);
}

Quality qualityOf(const Analysis& a, const Progress& progress) {
    requireAnalysable(*a.input, a.settings.preprocess.mode, progress);
    return a.isOfCounts() ? assessQuality(*a.input, a.settings.quality, progress) : Quality();
}

PreparedCells cellsOf(const Analysis& a, const Progress& progress) {
    const Screening& screening = *a.screening;
    return prepareCells(a.input, a.settings.preprocess, a.settings.seed, progress,
                        {unionOf(screening.beyondLimits, screening.dropped), screening.flagged});
}

Knowledge knowledgeOf(const Analysis& a) {
    const std::string& column = a.settings.timeColumn;
    return {soundCellsCalled(a, a.settings.roots),
            column.empty() ? std::vector<double>() : knownTimes(a.data(), column)};
}

/// With one layer only the roots orient the graph, so it must not fall apart by sample where they do not.
bool rootsShapeGraph(const Analysis& a) {
    return modelOf(a) == OneLayer && a.quality && a.quality->samples.size() > 1 && a.settings.preprocess.batch.empty();
}

std::vector<CellSet> rootsBySample(const Analysis& a) {
    constexpr std::size_t leastRoots = 8;
    if (!rootsShapeGraph(a)) {
        return {};
    }
    const CellSet roots = soundCellsCalled(a, a.settings.roots);
    const auto groups = mapped<CellSet>(a.quality->samples, [&](const SampleQuality& sample) {
        return keptIf(roots,
                      [&](int cell) { return std::ranges::binary_search(sample.cells, a.cells->inputRows[cell]); });
    });
    return keptIf(groups, [](const CellSet& cells) { return cells.size() >= leastRoots; });
}

LineageGraph graphOf(const Analysis& a, const Progress& progress) {
    const std::uint64_t seed = a.settings.seed;
    GraphOptions options;
    options.space.genes = std::max(options.space.genes, a.settings.preprocess.genes);
    return traceGraph(*a.cells, options, circulationTest(*a.cells, {}, seed, progress), seed, progress,
                      rootsBySample(a));
}

/// The time points come first, so that the user can undo what they join.
LineageGraph editedGraphOf(const Analysis& a, const Progress& progress) {
    std::vector<GraphEdit> edits = linksByTime(a.graph->skeleton, knowledgeOf(a).times);
    const auto cellsCalled = [&](const std::vector<std::string>& names) { return soundCellsCalled(a, names); };
    for (const LineageEdit& edit : a.settings.lineageEdits) {
        edits.push_back({edit.kind, mapped<CellSet>(edit.groups, cellsCalled), edit.labels});
    }
    for (const ChosenEnd& end : a.settings.ends.value_or(std::vector<ChosenEnd>())) {
        edits.push_back({EditKind::End, {cellsCalled(end.cells)}});
    }
    return editGraph(*a.cells, *a.graph, edits, {}, a.settings.seed, progress);
}

/// With one layer no gene has a curve. What its trend explains is kept, to rank the genes by.
GeneFits unfittedGenes(const Analysis& a, const Progress& progress) {
    const Trends trends = directedTrends(*a.cells, *a.lineages, a.cells->genes, progress);
    return tabulate<GeneFit>(a.cells->genes.size(), [&](int row) {
        GeneFit fit;
        fit.gene = a.cells->genes[row];
        fit.status = FitStatus::TooFewCounts;
        fit.explained = !trends.spliced.empty() && trends.spliced[row].changes ? trends.spliced[row].explained : 0;
        return fit;
    });
}

Kernel kernelOf(const Analysis& a) {
    return {a.settings.walk.epsilon > 0 ? a.settings.walk.epsilon : a.bandwidth->best, a.settings.walk.kappa};
}

FlowGraph flowOf(const Analysis& a, const Progress& progress) {
    const VelocityField& field = *a.field;
    return findSources(field.graph
                           ? field.graph
                           : std::make_shared<const Graph>(lineageSteps(
                                 *a.cells, a.trajectory(), a.settings.walk.neighbours, field.positions, progress)),
                       field.positions, field.velocities, progress);
}

LatentTime perGeneLatentTime(const Analysis& a, const Progress& progress) {
    auto islands = mapped<Island>(a.flow->components, [](const CellSet& cells) { return Island{cells}; });
    return findLatentTime(a, std::move(islands), {soundCellsCalled(a, a.settings.roots), {}}, kernelOf(a), progress);
}

LatentTime lineageLatentTime(const Analysis& a, const Progress& progress) {
    const Knowledge knowledge = knowledgeOf(a);
    const bool measured = a.input->hasUnspliced();
    // Arrows that only follow from the roots add nothing to them but the graph's errors.
    const bool aimless = !measured && !knowledge.roots.empty() && knowledge.times.empty() &&
                         std::ranges::all_of(a.lineages->skeleton.segments, [](const Segment& segment) {
                             return segment.source == SegmentSource::Found;
                         });
    return findLatentTime(a, lineageIslands(*a.lineages, *a.rates, measured), knowledge,
                          aimless ? Kernel{INFINITY, 0} : kernelOf(a), progress);
}

Walk lineageWalk(const Analysis& a, const Progress& progress) {
    Walk walk = plainWalk(a, kernelOf(a), progress);
    keepToLineages(walk.transitions, *a.lineages, headingsOf(*a.cells, *a.lineages, progress));
    return balancedWalk(std::move(walk), *a.ends, progress, a.cells->flagged);
}

std::vector<EndRegion> chosenEnds(const Analysis& a, const std::vector<ChosenEnd>& chosen) {
    std::vector<EndRegion> ends;
    for (const ChosenEnd& end : chosen) {
        const CellSet cells = soundCellsCalled(a, end.cells);
        ends.push_back({cells, cells, 0, end.name});
    }
    return ends;
}

/// How one step is done in some of the models.
struct Recipe {
    template <class Result, class Owner, class Make>
    Recipe(Step own, std::string_view title, int where, std::vector<Step> before,
           std::shared_ptr<const Result> Owner::* member, Make make)
        : step(own), name(title), models(where), needs(std::move(before)),
          isDone([member](const Analysis& a) { return a.*member != nullptr; }),
          drop([member](Analysis& a) { (a.*member).reset(); }), run([member, make](Analysis& a, const Progress& p) {
              a.*member = std::make_shared<const Result>(make(a, p));
          }) {}

    Step step;
    std::string_view name; ///< for --timings
    int models;            ///< flags of Model
    std::vector<Step> needs;
    std::function<bool(const Analysis&)> isDone;
    std::function<void(Analysis&)> drop;
    std::function<void(Analysis&, const Progress&)> run;
};

// NOLINTNEXTLINE(bugprone-macro-parentheses): the member's name is no expression
#define MAKES(member, ...)                                                                                             \
    &Analysis::member, [](const Analysis& a, [[maybe_unused]] const Progress& p) { return __VA_ARGS__; }

/// Within a model, each comes after those that it needs.
const std::vector<Recipe>& allRecipes() {
    using enum Step;
    static const std::vector<Recipe> recipes{
        Recipe(Quality, "quality", Either, {}, MAKES(quality, qualityOf(a, p))),
        Recipe(Screening, "screening", Either, {Quality}, MAKES(screening, screeningOf(a))),
        Recipe(Cells, "cells", Either, {Screening}, MAKES(cells, cellsOf(a, p))),
        Recipe(Layout, "layout", Either, {Cells},
               MAKES(layout, layOutCells(*a.cells, a.settings.seed, p, a.settings.layout))),
        Recipe(Fits, "fits", TwoLayers, {Cells}, MAKES(fits, fitGenes(*a.cells, a.settings.fit, p))),
        Recipe(Graph, "graph", OfLineages, {Cells}, MAKES(graph, graphOf(a, p))),
        Recipe(Edits, "edits", OfLineages, {Graph}, MAKES(editedGraph, editedGraphOf(a, p))),
        Recipe(Direction, "lineages", OfLineages, {Graph, Edits},
               MAKES(lineages,
                     findDirections(*a.cells, *a.editedGraph, *a.graph, knowledgeOf(a), {}, a.settings.seed, p))),
        Recipe(Fits, "fits", OneLayer, {Direction}, MAKES(fits, unfittedGenes(a, p))),
        Recipe(Trends, "trends", OfLineages, {Direction},
               MAKES(trends, fitTrends(*a.cells, *a.lineages, a.cells->genes, {}, p))),
        Recipe(Rates, "rates", OfLineages, {Trends}, MAKES(rates, fitRates(*a.lineages, *a.trends, {}, p))),
        Recipe(Clock, "clock", WithLags, {Rates, Fits}, MAKES(clock, lineageClock(a, p))),
        Recipe(Clock, "clock", OneLayer, {Rates, Fits}, MAKES(clock, missingClock(a))),
        Recipe(Clock, "clock", PerGene, {Fits}, MAKES(clock, perGeneClock(a, p))),
        Recipe(Field, "field", WithEvidence | OneLayer, {Direction},
               MAKES(field, lineageField(*a.cells, *a.lineages, {}, a.settings.walk, a.settings.seed, p))),
        Recipe(Field, "field", WithoutEvidence, {Direction, Fits},
               MAKES(field,
                     lineageField(*a.cells, *a.lineages, fittedLines(*a.fits), a.settings.walk, a.settings.seed, p))),
        Recipe(Field, "field", PerGene, {Clock},
               MAKES(field, perGeneField(*a.cells, *a.fits, *a.clock, a.settings.walk, a.settings.seed, p))),
        Recipe(Sources, "sources", Either, {Field}, MAKES(flow, flowOf(a, p))),
        Recipe(Bandwidth, "bandwidth", Either, {Field},
               MAKES(bandwidth, bandwidthCurve(*a.field, a.settings.walk, a.settings.seed, p))),
        Recipe(LatentTime, "latent_time", OfLineages, {Rates, Sources, Bandwidth},
               MAKES(latent, lineageLatentTime(a, p))),
        Recipe(LatentTime, "latent_time", PerGene, {Sources, Bandwidth}, MAKES(latent, perGeneLatentTime(a, p))),
        Recipe(Ends, "ends", OfLineages, {LatentTime, Sources},
               MAKES(ends,
                     a.settings.ends ? chosenEnds(a, *a.settings.ends) : lineageEnds(*a.lineages, a, kernelOf(a), p))),
        Recipe(Walk, "walk", OfLineages, {Ends, Sources}, MAKES(walk, lineageWalk(a, p))),
        Recipe(Walk, "walk", PerGene, {LatentTime, Sources}, MAKES(walk, plainWalk(a, kernelOf(a), p))),
        Recipe(Ends, "ends", PerGene, {Walk},
               MAKES(ends,
                     a.settings.ends ? chosenEnds(a, *a.settings.ends) : peakEnds(a.walk->transitions, *a.latent, p))),
        Recipe(Fates, "fates", OfLineages, {Layout, Walk, Ends},
               MAKES(fates, findFates(*a.walk, *a.ends, clustersOf(a), Namesakes::Apart, p))),
        Recipe(Fates, "fates", PerGene, {Layout, Walk, Ends},
               MAKES(fates, findFates(*a.walk, *a.ends, clustersOf(a), Namesakes::Joined, p))),
    };
    return recipes;
}

#undef MAKES

const Recipe& recipeFor(const Analysis& a, Step step) {
    return *std::ranges::find_if(allRecipes(), [step, model = modelOf(a)](const Recipe& recipe) {
        return recipe.step == step && (recipe.models & model) != 0;
    });
}

void addPending(const Analysis& a, Step step, std::vector<Step>& pending) {
    if (const Recipe& recipe = recipeFor(a, step); !recipe.isDone(a) && std::ranges::count(pending, step) == 0) {
        for (const Step needed : recipe.needs) {
            addPending(a, needed, pending);
        }
        pending.push_back(step);
    }
}

Steps withDependants(const Analysis& a, Steps steps) {
    // An older project's results cannot be continued with today's, so from its field back a change redoes them all.
    if (a.predatesLineages() && anyBetween(steps, Step::Fits, Step::Field)) {
        steps.insert(Step::Fits);
    }
    if (steps.contains(Step::Direction) && rootsShapeGraph(a)) {
        steps.insert(Step::Graph);
    }
    const Model model = modelOf(a);
    for (const Recipe& recipe : allRecipes()) {
        if ((recipe.models & model) != 0 &&
            std::ranges::any_of(recipe.needs, [&](Step step) { return steps.contains(step); })) {
            steps.insert(recipe.step);
        }
    }
    return steps;
}

} // namespace

Steps outdatedSteps(const Analysis& analysis, const Settings& settings) {
    return withDependants(analysis, changedSteps(analysis.settings, settings));
}

Analysis withoutResults(Analysis analysis, Steps changed) {
    changed = withDependants(analysis, std::move(changed));
    for (const Recipe& recipe : allRecipes()) {
        if (changed.contains(recipe.step)) {
            recipe.drop(analysis);
        }
    }
    return analysis;
}

std::vector<Step> pendingSteps(const Analysis& analysis) {
    std::vector<Step> pending;
    addPending(analysis, Step::Screening, pending); // an older project lacks only this and the quality
    // The arrows come first, so that they do not wait for what only the genes' views need.
    addPending(analysis, Step::Fates, pending);
    addPending(analysis, Step::Clock, pending);
    return pending;
}

Analysis runAnalysis(Analysis analysis, const Progress& progress,
                     const std::function<void(const Analysis&, std::string_view)>& onStage) {
    if (!analysis.field && !analysis.settings.timeColumn.empty()) {
        knownTimes(*analysis.input, analysis.settings.timeColumn); // a wrong name is told before the long work
    }
    for (std::vector<Step> pending = pendingSteps(analysis); !pending.empty(); pending = pendingSteps(analysis)) {
        progress.throwIfCancelled();
        const Recipe& recipe = recipeFor(analysis, pending.front());
        recipe.run(analysis, progress);
        if (recipe.step == Step::Cells) {
            alignOwnClusters(analysis);
        }
        if (onStage) {
            onStage(analysis, recipe.name);
        }
    }
    return analysis;
}

std::vector<std::string> stageSummaries(const Analysis& analysis) {
    std::vector<std::string> summaries;
    const auto add = [&](const auto&... results) {
        ((results ? summaries.push_back(summarise(*results)) : void()), ...);
    };
    add(analysis.editedGraph, analysis.lineages);
    if (analysis.input && analysis.input->hasUnspliced()) {
        add(analysis.trends, analysis.rates);
    }
    return summaries;
}

} // namespace veloscope
