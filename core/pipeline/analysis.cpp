#include "core/pipeline/analysis.h"

#include "core/kinetics/fit.h"
#include "core/pipeline/batch_advice.h"
#include "core/pipeline/own_clusters.h"
#include "core/preprocess/annotations.h"
#include "core/preprocess/known_times.h"
#include "core/walk/fork_balance.h"
#include "core/walk/lineage_time.h"

#include <algorithm>
#include <array>
#include <unordered_set>

namespace veloscope {
namespace {

CellSet cellsCalled(const Dataset& data, const std::vector<std::string>& wanted) {
    CellSet cells;
    const std::unordered_set<std::string_view> names(wanted.begin(), wanted.end());
    for (int cell = 0; !names.empty() && cell < data.cellCount(); ++cell) {
        if (names.contains(data.cellNames[cell])) {
            cells.push_back(cell);
        }
    }
    return cells;
}

Knowledge knowledgeOf(const Analysis& a) {
    const std::string& column = a.settings.timeColumn;
    return {cellsCalled(a.data(), a.settings.roots),
            column.empty() ? std::vector<double>() : knownTimes(a.data(), column)};
}

Clock clockOf(const Analysis& a, const Progress& progress) {
    const Settings& s = a.settings;
    Clock clock = synchroniseGenes(*a.cells, *a.fits, s.rescaling, progress);
    if (a.lineages) {
        return withLineages(std::move(clock), *a.fits, *a.lineages, *a.rates, s.rescaling, s.hours);
    }
    if (s.rescaling == Rescaling::Lineage || s.hours > 0 || !s.timeColumn.empty()) {
        clock.warnings.emplace_back(
            "Lineages are found only in counts, so their clock, the hours and the time points do not apply here.");
    }
    return clock;
}

Walk walkOf(const Analysis& a, const Progress& progress) {
    const Knowledge knowledge = knowledgeOf(a);
    Walk walk = buildWalk(*a.cells, *a.field, *a.bandwidth, a.settings.walk, knowledge.roots, progress);
    if (a.lineages) {
        keepTimeToLineages(walk, *a.lineages, Timetable(*a.lineages, a.rates->shared.speeds), knowledge);
        balanceForks(walk, endRegions(*a.lineages, walk, progress), progress);
    }
    return walk;
}

std::vector<EndRegion> endsOf(const Analysis& a, const Progress& progress) {
    if (!a.settings.ends) {
        return a.lineages ? endRegions(*a.lineages, *a.walk, progress) : endRegions(*a.walk, progress);
    }
    std::vector<EndRegion> ends;
    for (const ChosenEnd& end : *a.settings.ends) {
        const CellSet cells = cellsCalled(a.data(), end.cells);
        ends.push_back({cells, cells, 0, end.name});
    }
    return ends;
}

} // namespace

Analysis startAnalysis(Dataset input) {
    Analysis analysis;
    analysis.settings = defaultSettings(input);
    analysis.input = std::make_shared<const Dataset>(std::move(input));
    return analysis;
}

Analysis withSettings(Analysis analysis, const Settings& settings) {
    Step outdated = firstOutdatedStep(analysis.settings, settings);
    if (analysis.predatesLineages() && outdated <= Step::Field) {
        outdated = std::min(outdated, Step::Fits);
    }
    const auto drop = [outdated](Step step, auto& result) {
        if (outdated <= step) {
            result.reset();
        }
    };
    drop(Step::Cells, analysis.cells);
    drop(Step::Cells, analysis.layout);
    drop(Step::Fits, analysis.fits);
    drop(Step::Lineages, analysis.lineages);
    drop(Step::Lineages, analysis.rates);
    drop(Step::Clock, analysis.clock);
    drop(Step::Field, analysis.field);
    drop(Step::Bandwidth, analysis.bandwidth);
    drop(Step::Walk, analysis.walk);
    drop(Step::Fates, analysis.fates);
    const bool sameClusters = analysis.cells && analysis.settings.ownClusters == settings.ownClusters;
    analysis.settings = settings;
    if (!sameClusters) {
        alignOwnClusters(analysis);
    }
    return analysis;
}

Settings updatedSettings(Settings settings) {
    settings.rescaling = Rescaling::Auto;
    return settings;
}

Step firstMissingStep(const Analysis& a) {
    const std::array<bool, 8> present{a.cells && a.layout, a.fits != nullptr,  a.rates || a.clock,
                                      a.clock != nullptr,  a.field != nullptr, a.bandwidth != nullptr,
                                      a.walk != nullptr,   a.fates != nullptr};
    const auto missing = std::ranges::find(present, false);
    return missing == present.end() ? Step::Done : static_cast<Step>(missing - present.begin());
}

Analysis runAnalysis(Analysis a, const Progress& progress, const std::function<void(const Analysis&)>& onStage) {
    const auto run = [&](auto& result, const auto& stage) {
        if (!result) {
            progress.throwIfCancelled();
            result = std::make_shared<const decltype(stage())>(stage());
            if (onStage) {
                onStage(a);
            }
        }
    };
    const Settings& s = a.settings;
    if (!a.lineages && !s.timeColumn.empty()) {
        knownTimes(*a.input, s.timeColumn); // a wrong name is told before the long work
    }
    run(a.cells, [&] { return prepareCells(a.input, s.preprocess, s.seed, progress); });
    if (!a.ownClusters) {
        alignOwnClusters(a);
    }
    run(a.layout, [&] { return layOutCells(*a.cells, s.seed, progress, s.layout); });
    run(a.fits, [&] { return fitGenes(*a.cells, s.fit, progress); });
    if (a.isOfCounts() && !a.predatesLineages()) {
        run(a.lineages, [&] { return findLineages(*a.cells, knowledgeOf(a), s.seed, progress); });
        run(a.rates, [&] { return fitRates(*a.cells, *a.lineages, progress); });
    }
    run(a.clock, [&] { return clockOf(a, progress); });
    run(a.field, [&] {
        return a.lineages ? buildField(*a.cells, *a.fits, *a.lineages, s.walk, s.seed, progress)
                          : buildField(*a.cells, *a.fits, *a.clock, s.walk, s.seed, progress);
    });
    run(a.bandwidth, [&] { return bandwidthCurve(*a.field, s.walk, s.seed, progress); });
    run(a.walk, [&] { return walkOf(a, progress); });
    run(a.fates, [&] { return findFates(*a.walk, endsOf(a, progress), clustersOf(a), progress); });
    return a;
}

std::vector<std::string> analysisWarnings(const Analysis& analysis) {
    std::vector<std::string> warnings;
    const auto add = [&](const auto& result) {
        if (result) {
            warnings.insert(warnings.end(), result->warnings.begin(), result->warnings.end());
        }
    };
    add(analysis.cells);
    std::ranges::move(batchWarnings(analysis), std::back_inserter(warnings));
    if (std::string dispute = analysis.lineages ? describeDispute(*analysis.lineages) : ""; !dispute.empty()) {
        warnings.push_back(std::move(dispute));
    }
    add(analysis.clock);
    add(analysis.walk);
    return warnings;
}

std::string describeTrust(const Analysis& analysis) {
    if (analysis.lineages) {
        return describe(*analysis.lineages);
    }
    return describe(analysis.field->trust.overall) +
           (analysis.predatesLineages() ? " This verdict is an earlier version's, which could take resting cells for "
                                          "moving ones. Bring the analysis up to date."
                                        : "");
}

std::vector<const Embedding*> embeddingsOf(const Analysis& analysis) {
    std::vector<const Embedding*> embeddings = drawableEmbeddings(analysis.data());
    if (analysis.layout) {
        if (const auto& umap = analysis.layout->umap) {
            std::erase_if(embeddings, [&](const Embedding* other) { return other->name == umap->name; });
            embeddings.insert(embeddings.begin(), &*umap);
        }
    }
    return embeddings;
}

const Column* clustersOf(const Analysis& analysis) {
    if (analysis.ownClusters) {
        return analysis.ownClusters.get();
    }
    const Column* given = clusterColumn(analysis.data());
    const bool computed = analysis.layout && analysis.layout->leiden &&
                          (given == nullptr || analysis.settings.layout.clusters == Reuse::New);
    return computed ? &*analysis.layout->leiden : given;
}

void alignOwnClusters(Analysis& analysis) {
    analysis.ownClusters = nullptr;
    if (const auto& own = analysis.settings.ownClusters; own && analysis.cells) {
        if (Column labels = own->labelsOf(analysis.data()); !labels.categories.empty()) {
            analysis.ownClusters = std::make_shared<const Column>(std::move(labels));
        }
    }
}

} // namespace veloscope
