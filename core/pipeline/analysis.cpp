#include "core/pipeline/analysis.h"

#include "core/data/hasher.h"
#include "core/data/name_lists.h"
#include "core/lineage/direction/reasons.h"
#include "core/lineage/rates/rates.h"
#include "core/pipeline/batch_advice.h"
#include "core/pipeline/own_clusters.h"
#include "core/pipeline/quality_report.h"
#include "core/pipeline/stages.h"
#include "core/preprocess/annotations.h"
#include "core/preprocess/gene_groups.h"
#include "core/preprocess/groups.h"
#include "core/preprocess/known_times.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <fmt/core.h>

namespace veloscope {
namespace {

template <class Values> void addNumbers(Hasher& hasher, const Values& values) {
    for (const double value : values) {
        hasher.add(std::isnan(value) ? 1 : std::bit_cast<std::uint64_t>(value));
    }
}

/// Other programs store the same labels under other codes, so the groups are numbered as they first appear. Without
/// `withNames` only the grouping counts.
void addLabels(Hasher& hasher, const Column& column, bool withNames) {
    const Column groups = asGroups(column);
    std::vector<int> numbers(groups.categories.size());
    for (int seen = 0; const int code : groups.codes) {
        if (code >= 0 && numbers[code] == 0) {
            numbers[code] = ++seen;
            hasher.add(withNames ? groups.categories[code] : "");
        }
        hasher.add(code < 0 ? 0 : numbers[code]);
    }
}

/// The samples and the user's own scores, of all the input's cells.
Hasher qualityHasher(const Analysis& analysis) {
    const Dataset& input = *analysis.input;
    const QualityOptions options = usableOptions(input, analysis.settings.quality);
    Hasher hasher;
    if (!analysis.isOfCounts()) {
        return hasher;
    }
    if (const Column samples = samplesOf(input, options.sampleColumn); samples.categories.size() > 1) {
        addLabels(hasher, samples, false);
    }
    for (const auto& [column, fault] :
         {std::pair(options.doubletColumn, Fault::Doublet), {options.damageColumn, Fault::Damaged}}) {
        addNumbers(hasher, column.empty() ? std::vector<double>() : ownScores(input, column, fault));
    }
    return hasher;
}

} // namespace

bool Analysis::hasHalfLives() const { return rates && clock && !rates->genes.empty(); }

bool Analysis::awaitsDirection() const { return lineages && lacksVelocity() && !lineages->anyDirected(); }

const Lineages& Analysis::trajectory() const {
    static const Lineages none;
    return lineages ? *lineages : none;
}

Analysis startAnalysis(Dataset input) {
    Analysis analysis;
    analysis.settings = defaultSettings(input);
    analysis.input = std::make_shared<const Dataset>(std::move(input));
    return analysis;
}

Analysis withSettings(Analysis analysis, const Settings& settings) {
    analysis = withoutResults(analysis, changedSteps(analysis.settings, settings));
    const bool sameClusters = analysis.cells && analysis.settings.ownClusters == settings.ownClusters;
    analysis.settings = settings;
    if (!sameClusters) {
        alignOwnClusters(analysis);
    }
    return analysis;
}

std::map<Step, std::string> inputDigests(const Analysis& analysis) {
    const Dataset& data = analysis.data();
    const PreprocessOptions& options = analysis.settings.preprocess;
    std::map<Step, Hasher> hashers{{Step::Quality, qualityHasher(analysis)},
                                   {Step::Cells, {}},
                                   {Step::Layout, {}},
                                   {Step::Edits, {}},
                                   {Step::Fates, {}}};
    if (const Column* batches = findNamed(data.cellColumns, options.batch)) {
        addLabels(hashers[Step::Cells], *batches, false);
    }
    if (const Embedding* space = findNamed(data.embeddings, options.representation)) {
        addNumbers(hashers[Step::Cells], space->coordinates.values());
    }
    addNumbers(hashers[Step::Cells], genesNamed(data, options.excludedGenes).genes);
    for (const Embedding* embedding : drawableEmbeddings(data)) {
        addNumbers(hashers[Step::Layout], embedding->coordinates.values());
    }
    if (const Column* clusters = clustersOf(analysis)) {
        addLabels(hashers[Step::Fates], *clusters, true);
    } else {
        hashers[Step::Layout].add("needs clusters");
    }
    if (const Column* times = findNamed(data.cellColumns, analysis.settings.timeColumn)) {
        addNumbers(hashers[Step::Edits], timesIn(*times));
    }
    std::map<Step, std::string> digests;
    for (const auto& [step, hasher] : hashers) {
        digests[step] = hasher.value() == Hasher().value() ? "" : fmt::format("{:016x}", hasher.value());
    }
    return digests;
}

Analysis withAnnotations(Analysis analysis, Dataset input, const Progress& progress) {
    const std::uint64_t samples = qualityHasher(analysis).value();
    analysis.input = std::make_shared<const Dataset>(std::move(input));
    if (qualityHasher(analysis).value() != samples) {
        return withoutResults(analysis, {Step::Quality});
    }
    if (analysis.quality && !analysis.quality->empty()) { // the samples may have new names
        Quality renamed =
            measureQuality(*analysis.input, usableOptions(*analysis.input, analysis.settings.quality), progress);
        renamed.scores = analysis.quality->scores;
        analysis.quality = std::make_shared<const Quality>(std::move(renamed));
    }
    if (!analysis.cells) {
        return analysis;
    }
    const std::map<Step, std::string> before = inputDigests(analysis);
    const auto cells = std::make_shared<PreparedCells>(*analysis.cells);
    cells->data = std::ssize(cells->inputRows) == analysis.input->cellCount()
                      ? analysis.input
                      : std::make_shared<const Dataset>(selectCells(*analysis.input, cells->inputRows, progress));
    analysis.cells = cells;
    Steps changed;
    for (const auto& [step, digest] : inputDigests(analysis)) {
        if (digest != before.at(step)) {
            changed.insert(step);
        }
    }
    if (!changed.contains(Step::Cells)) {
        restoreMoments(*cells, analysis.settings.preprocess,
                       progress); // the old ones would keep the old counts in memory
    }
    return withoutResults(analysis, changed);
}

Settings updatedSettings(Settings settings) {
    settings.rescaling = Rescaling::Auto;
    return settings;
}

Screening screeningOf(const Analysis& analysis) {
    return screenDroplets(*analysis.quality, analysis.settings.screening,
                          cellsCalled(*analysis.input, analysis.settings.soundCells));
}

std::vector<std::string> analysisWarnings(const Analysis& analysis) {
    std::vector<std::string> warnings;
    const auto add = [&](const auto& result) {
        if (result) {
            warnings.insert(warnings.end(), result->warnings.begin(), result->warnings.end());
        }
    };
    std::ranges::move(qualityWarnings(analysis), std::back_inserter(warnings));
    add(analysis.cells);
    std::ranges::move(batchWarnings(analysis), std::back_inserter(warnings));
    if (analysis.field && !analysis.field->trust.dispute.empty()) {
        warnings.push_back(analysis.field->trust.dispute);
    }
    if (analysis.lineages) {
        std::ranges::move(lineageWarnings(*analysis.lineages, clustersOf(analysis)), std::back_inserter(warnings));
    }
    if (analysis.startOrdersNothing()) {
        warnings.emplace_back(idleStartWarning);
    }
    add(analysis.clock);
    add(analysis.latent);
    return warnings;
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
