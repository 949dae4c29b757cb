#include "core/io/import/finish_sample.h"

#include "core/data/name_lists.h"
#include "core/data/sparse_edit.h"
#include "core/io/counts/droplets.h"
#include "core/io/counts/gene_symbols.h"
#include "core/io/counts/layer_names.h"
#include "core/io/files/text.h"
#include "core/io/import/layer_scale.h"
#include "core/io/tables/columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace veloscope {
namespace {

/// Takes the names from the chosen column, or from an obvious one where the index is only row numbers.
/// Returns the columns to offer in that case.
std::vector<std::string> chooseNames(std::vector<std::string>& names, std::vector<Column>& columns, std::string chosen,
                                     std::initializer_list<std::string_view> obvious, const std::string& source) {
    const auto candidates = namesWhere(columns, [&](const Column& column) {
        return !column.isNumeric() && 10 * column.categories.size() >= 9 * names.size();
    });
    const bool numbered = areRowNumbers(names);
    for (const std::string_view name : obvious) {
        const auto match = std::ranges::find(candidates, name, lowerCase);
        if (numbered && chosen.empty() && match != candidates.end()) {
            chosen = *match;
        }
    }
    if (!chosen.empty()) {
        const Column* column = findNamed(columns, chosen);
        if (column == nullptr) {
            throw Error(fmt::format("{} has no column {} to take names from.{}", source, excerpt(chosen),
                                    candidates.empty() ? "" : " These could serve: " + listed(candidates) + "."));
        }
        for (int row = 0; row < std::ssize(names); ++row) {
            names[row] = isMissing(*column, row) ? names[row] : column->text(row);
        }
    }
    for (int row = 0; row < std::ssize(names); ++row) {
        if (names[row].empty()) {
            names[row] = std::to_string(row);
        }
    }
    // anndata reserves this name.
    std::erase_if(columns, [&](const Column& column) { return column.name == "_index" && chosen == "_index"; });
    for (Column& column : columns) {
        column.name = column.name == "_index" ? freeName(columns, "index_column") : column.name;
    }
    return numbered ? candidates : std::vector<std::string>();
}

void checkValues(const Sample& sample, const Counts& layer, std::string_view name, bool allowNegative) {
    const float most = std::numeric_limits<float>::max();
    const float least = allowNegative ? -most : 0;
    const auto isBad = [&](float value) {
        return static_cast<int>(value >= least) + static_cast<int>(value <= most) < 2;
    };
    if (std::ranges::count_if(layer.values, isBad) == 0) {
        return;
    }
    const auto place = std::ranges::find_if(layer.values, isBad) - layer.values.begin();
    const auto cell = std::ranges::upper_bound(layer.offsets, place) - layer.offsets.begin() - 1;
    const float value = layer.values[place];
    const bool hasBoth = sample.data.hasUnspliced();
    const std::string where =
        fmt::format("{}for cell {} and gene {}", hasBoth ? fmt::format("in its {} layer, ", name) : "",
                    excerpt(sample.data.cellNames[cell]), excerpt(sample.data.geneNames[layer.indices[place]]));
    if (!std::isfinite(value)) {
        throw Error(fmt::format("{} has {} {}. Counts must be finite numbers.", sample.source,
                                std::isnan(value) ? "a missing value (NaN)" : "an infinite value", where));
    }
    throw Error(
        fmt::format("{} has a negative value ({:.3g}) {}, so it holds scaled data and not counts. Supply the raw "
                    "counts{}.",
                    sample.source, value, where,
                    hasBoth ? " or, if the values are to be fitted as they are, use --preprocess none" : ""));
}

LayerScale settleScale(Sample& sample, Counts& layer, std::string_view name, const ImportOptions& options,
                       SampleReport& report, const Progress& progress) {
    const bool asStored = sample.knownRaw || sample.data.modelValues || options.valuesAsStored;
    FoundScale found{options.scale == LayerScale::Detect ? LayerScale::Raw : options.scale};
    if (options.scale == LayerScale::Logged || (options.scale == LayerScale::Detect && !asStored)) {
        found = detectScale(layer, progress);
    }
    if (options.scale == LayerScale::Logged && found.scale != LayerScale::Logged) {
        constexpr float largest = 40;
        if (std::ranges::any_of(layer.values, [](float value) { return value > largest; })) {
            throw Error(
                fmt::format("The {} layer of {} has values above {}, so it cannot be logarithms. Read it as raw "
                            "or normalised counts.",
                            name, sample.source, largest));
        }
        found = {LayerScale::Logged, {Logarithm::Natural}};
    }
    if (found.scale == LayerScale::Logged) {
        const int cells = undoLogarithms(layer, found.logarithms, progress);
        report.logarithms = logarithmsText(found.logarithms);
        sample.data.provenance.push_back(
            fmt::format("The {} layer held {}, which were undone.", name, report.logarithms));
        if (found.logarithms.size() > 1) {
            sample.warnings.push_back(fmt::format("The {} layer of {} mixes scales: {} of its {} held {}, which were "
                                                  "undone cell by cell. Raw counts for all cells would be better.",
                                                  name, sample.source, withCommas(cells), counted(layer.rows, "cell"),
                                                  report.logarithms));
        }
    } else if (found.scale == LayerScale::Normalised) {
        sample.data.provenance.push_back(fmt::format("The {} layer held normalised counts.", name));
        if (found.partlyRaw) {
            sample.warnings.push_back(
                fmt::format("The {} layer of {} mixes scales: some cells hold raw counts and others "
                            "normalised ones. Raw counts for all cells would be better.",
                            name, sample.source));
        }
    }
    return found.scale;
}

/// Whether no count of `part` exceeds that of `whole`, among enough of them to rule out chance.
bool includes(const Counts& whole, const Counts& part) {
    for (int row = 0; row < part.rows; ++row) {
        const auto genes = whole.rowIndices(row);
        for (auto k = part.offsets[row]; k < part.offsets[row + 1]; ++k) {
            const auto place = std::ranges::lower_bound(genes, part.indices[k]);
            const bool listed = place != genes.end() && *place == part.indices[k];
            if (part.values[k] > (listed ? whole.rowValues(row)[place - genes.begin()] : 0)) {
                return false;
            }
        }
    }
    return part.values.size() >= 100;
}

void settleAmbiguous(Sample& sample, const ImportOptions& options, SampleReport& found, const Progress& progress) {
    found.hasAmbiguous = true;
    found.ambiguous = options.ambiguous == AmbiguousCounts::BySource ? sample.convention : options.ambiguous;
    const bool toSpliced = found.ambiguous == AmbiguousCounts::ToSpliced;
    if (found.ambiguous != AmbiguousCounts::Drop && !sample.knownRaw && !sample.ambiguous->values.empty() &&
        (toSpliced ? found.splicedScale : found.unsplicedScale) != LayerScale::Raw) {
        sample.warnings.push_back(fmt::format("The ambiguous counts of {} cannot be added to a layer that is already "
                                              "normalised, so they were dropped.",
                                              sample.source));
        found.ambiguous = AmbiguousCounts::Drop;
    }
    if (found.ambiguous != AmbiguousCounts::Drop && sample.mayHoldAmbiguous &&
        includes(sample.data.spliced, *sample.ambiguous)) {
        sample.warnings.push_back(
            fmt::format("The spliced layer of {} already holds the ambiguous counts, so they were not added again.",
                        sample.source));
        found.ambiguous = AmbiguousCounts::ToSpliced;
    } else if (found.ambiguous == AmbiguousCounts::Drop) {
        sample.data.provenance.emplace_back("Ambiguous counts were dropped.");
    } else {
        checkValues(sample, *sample.ambiguous, "ambiguous", false);
        dropZeros(*sample.ambiguous);
        Counts& layer = toSpliced ? sample.data.spliced : sample.data.unspliced;
        layer = sumOf(layer, *sample.ambiguous, progress);
        sample.data.provenance.push_back(
            fmt::format("Ambiguous counts were added to the {} counts.", toSpliced ? "spliced" : "unspliced"));
    }
    sample.ambiguous.reset();
}

void dropEmptyDroplets(Sample& sample, const ImportOptions& options) {
    Dataset& data = sample.data;
    const std::vector<int> kept = dropDroplets(sample, options, EmptyBarcodes::Keep);
    if (std::ssize(kept) == data.cellCount()) {
        return;
    }
    data.cellNames = pick(data.cellNames, kept);
    selectInSources(data, &SourceFile::cells, kept);
    for (Column& column : data.cellColumns) {
        column = selectRows(column, kept);
    }
    for (Embedding& embedding : data.embeddings) {
        embedding.coordinates = selectRows(embedding.coordinates, kept);
    }
}

void requireCounts(const Sample& sample, bool asStored) {
    const Dataset& data = sample.data;
    if (data.cellCount() == 0 && sample.droppedBarcodes > 0) {
        throw Error(fmt::format("None of the {} of {} has enough counts to be a cell. Lower the count threshold.",
                                counted(sample.droppedBarcodes, "barcode"), sample.source));
    }
    if (data.cellCount() == 0 || data.geneCount() == 0) {
        throw Error(fmt::format("{} holds no {}.", sample.source, data.cellCount() == 0 ? "cells" : "genes"));
    }
    if (data.spliced.values.empty() || (!data.hasUnspliced() && asStored)) {
        throw Error(
            fmt::format("The {} layer of {} ({}, {}) is {}. {}", data.spliced.values.empty() ? "spliced" : "unspliced",
                        sample.source, counted(data.cellCount(), "cell"), counted(data.geneCount(), "gene"),
                        data.spliced.values.empty() ? "all zero"
                                                    : "missing or all zero, and only counts can be analysed without it",
                        howToCountBothLayers()));
    }
}

double totalOf(const Counts& layer) {
    const std::vector<double> sums = rowSums(layer);
    return std::accumulate(sums.begin(), sums.end(), 0.0);
}

void settleNames(Sample& sample, const ImportOptions& options, ImportReport& report, const Progress& progress) {
    Dataset& data = sample.data;
    const auto cellCandidates = chooseNames(data.cellNames, data.cellColumns, options.cellNameColumn,
                                            {"_index", "cellid", "cell_id", "barcode", "barcodes"}, sample.source);
    const auto geneCandidates =
        chooseNames(data.geneNames, data.geneColumns, options.geneNameColumn,
                    {"_index", "gene", "gene_name", "features", "symbol", "gene_symbol", geneIdColumn}, sample.source);
    if (options.geneNameColumn.empty()) {
        nameGenesBySymbol(sample, progress);
    }
    if (!cellCandidates.empty() || !geneCandidates.empty()) {
        report.cellNameCandidates = cellCandidates;
        report.geneNameCandidates = geneCandidates;
        report.needsDecision |= (!cellCandidates.empty() && areRowNumbers(data.cellNames)) ||
                                (!geneCandidates.empty() && areRowNumbers(data.geneNames));
    }
}

/// loompy.combine leaves the samples nowhere but in the names, as in "day1:AAAC…x".
void findSamplesInNames(Sample& sample) {
    Dataset& data = sample.data;
    std::vector<std::string> prefixes;
    for (const std::string& name : data.cellNames) {
        const std::size_t colon = name.rfind(':');
        if (colon == std::string::npos || colon == 0) {
            return;
        }
        prefixes.push_back(name.substr(0, colon));
    }
    Column samples = categoricalColumn(std::string(sampleColumn), prefixes);
    const auto count = std::ssize(samples.categories);
    if (count > 1 && 10 * count <= data.cellCount() && findNamed(data.cellColumns, sampleColumn) == nullptr) {
        data.cellColumns.insert(data.cellColumns.begin(), std::move(samples));
        sample.samplesInNames = true;
    }
}

} // namespace

void finishSample(Sample& sample, const ImportOptions& options, ImportReport& report, const Progress& progress) {
    Dataset& data = sample.data;
    settleNames(sample, options, report, progress);
    if (options.swapLayers) {
        std::swap(data.spliced, data.unspliced);
        data.provenance.emplace_back("The spliced and unspliced layers were swapped on reading.");
    }
    if (!sample.partsByGene.empty()) {
        sample.warnings.push_back(fmt::format("{} and {} hold the same cells and count different genes, as after a "
                                              "split by chromosome. They were joined by gene into one sample.",
                                              sample.source, listed(sample.partsByGene, 3)));
    }
    const bool asStored = data.modelValues || options.valuesAsStored;
    checkValues(sample, data.spliced, "spliced", asStored);
    checkValues(sample, data.unspliced, "unspliced", asStored);
    progress.throwIfCancelled();
    dropZeros(data.spliced);
    dropZeros(data.unspliced);
    requireCounts(sample, asStored);

    SampleReport found;
    found.name = sample.name;
    found.source = sample.source;
    found.format = sample.format + (sample.fileForEachCell ? ", a file for each cell" : "");
    found.asStored = asStored && options.scale == LayerScale::Detect;
    found.splicedScale = settleScale(sample, data.spliced, "spliced", options, found, progress);
    found.unsplicedScale = data.hasUnspliced()
                               ? settleScale(sample, data.unspliced, "unspliced", options, found, progress)
                               : found.splicedScale;
    const bool identical = data.spliced == data.unspliced;
    if (sample.ambiguous) {
        settleAmbiguous(sample, options, found, progress);
    }
    if (!asStored && !sample.barcodesFiltered) {
        dropEmptyDroplets(sample, options);
    }
    requireCounts(sample, asStored);
    for (Column& column : data.cellColumns) {
        settleLabels(column, sample.warnings);
    }
    findSamplesInNames(sample);
    found.cells = data.cellCount();
    found.genes = data.geneCount();
    found.droppedBarcodes = sample.droppedBarcodes;
    found.barcodeThreshold = sample.barcodeThreshold;
    const double unspliced = totalOf(data.unspliced);
    const double total = unspliced + totalOf(data.spliced);
    found.unsplicedShare = total > 0 ? unspliced / total : 0;

    if (identical) {
        sample.warnings.push_back(
            fmt::format("The spliced and unspliced counts of {} are identical, so velocities from "
                        "them mean nothing. One matrix was probably saved under both names.",
                        sample.source));
    }
    const bool guessedScale = options.scale == LayerScale::Detect &&
                              (found.splicedScale != LayerScale::Raw || found.unsplicedScale != LayerScale::Raw);
    report.orientationGuessed |= sample.orientationGuessed;
    report.needsDecision |= sample.orientationGuessed || identical || guessedScale ||
                            (sample.barcodeThreshold > 0 && options.minBarcodeCounts < 0) ||
                            (sample.cellsOrNuclei && options.ambiguous == AmbiguousCounts::BySource);
    report.samples.push_back(std::move(found));
    report.warnings.insert(report.warnings.end(), sample.warnings.begin(), sample.warnings.end());
}

} // namespace veloscope
