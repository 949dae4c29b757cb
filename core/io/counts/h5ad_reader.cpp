#include "core/io/counts/h5ad_reader.h"

#include "core/data/limits.h"
#include "core/data/name_lists.h"
#include "core/data/sparse_edit.h"
#include "core/io/anndata/colours.h"
#include "core/io/anndata/elements.h"
#include "core/io/anndata/entries.h"
#include "core/io/counts/layer_files.h"
#include "core/io/counts/layer_names.h"
#include "core/io/files/text.h"
#include "core/io/files/text_encoding.h"
#include "core/io/tables/columns.h"

#include <fmt/core.h>

#include <algorithm>

namespace veloscope {
namespace {

/// Wider entries of obsm are expression matrices, not coordinates.
constexpr std::int64_t widestEmbedding = 2048;

/// Colours, and the labels that anndata 0.6 kept apart from their codes.
void completeFromUns(const Hdf5Node& group, bool oldFrame, std::vector<Column>& columns) {
    const auto uns = group.find("uns");
    if (!uns || !uns->isGroup()) {
        return;
    }
    for (Column& column : columns) {
        const auto labels = oldFrame ? uns->find(column.name + "_categories") : std::nullopt;
        if (labels && column.kind == Column::Kind::Integer) {
            column.categories = readStrings(*labels);
            for (const double code : column.numbers) {
                if (code < -1 || code >= static_cast<double>(column.categories.size())) {
                    labels->fail(fmt::format("has no label for the category code {}", code));
                }
                column.codes.push_back(static_cast<std::int32_t>(code));
            }
            column.numbers.clear();
            column.kind = Column::Kind::Categorical;
        }
        const auto colours = column.isNumeric() ? std::nullopt : uns->find(column.name + "_colors");
        if (colours && column.kind == Column::Kind::Categorical) {
            column.colours = readColours(*colours, column.categories.size());
        }
    }
}

DataFrame readAxis(const Hdf5Node& group, const char* name, std::int64_t most, std::string_view noun,
                   const Progress& progress) {
    const Hdf5Node node = group.at(name);
    DataFrame frame = readDataFrame(node, most, noun, progress);
    completeFromUns(group, !node.isGroup(), frame.columns);
    return frame;
}

/// Everything about the cells. What cannot be shown is named in `skipped`.
Dataset readCells(const Hdf5Node& group, std::vector<std::string>& skipped, const Progress& progress) {
    DataFrame obs = readAxis(group, "obs", maxCells, "cell", progress);
    Dataset data;
    data.cellNames = std::move(obs.index);
    data.cellColumns = std::move(obs.columns);
    skipped = std::move(obs.skipped);
    if (const auto obsm = group.find("obsm")) {
        for (const std::string& name : obsm->members()) {
            if (auto coordinates = readCoordinates(obsm->at(name), data.cellCount(), progress)) {
                data.embeddings.push_back({asUtf8(name), std::move(*coordinates)});
            } else {
                skipped.push_back(asUtf8(name));
            }
        }
    }
    return data;
}

Dataset readAllButLayers(const Hdf5Node& group, std::vector<std::string>& skipped, const Progress& progress) {
    DataFrame var = readAxis(group, "var", maxGenes, "gene", progress);
    Dataset data = readCells(group, skipped, progress);
    data.geneNames = std::move(var.index);
    data.geneColumns = std::move(var.columns);
    skipped.insert(skipped.end(), var.skipped.begin(), var.skipped.end());
    const auto flag = group.find("uns/model_values");
    data.modelValues = flag && flag->isNumeric() && flag->size() == 1 && flag->number() != 0;
    return data;
}

Counts readLayer(const Hdf5Node& layer, const Dataset& data, const Progress& progress) {
    const auto shape = matrixShape(layer);
    if (shape && ((*shape)[0] != data.cellCount() || (*shape)[1] != data.geneCount())) {
        layer.fail(fmt::format("has the shape {} × {}, but the file names {} and {}", withCommas((*shape)[0]),
                               withCommas((*shape)[1]), counted(data.cellCount(), "cell"),
                               counted(data.geneCount(), "gene")));
    }
    return readSparse<float>(layer, progress);
}

/// Scanpy scales X, and keeps the earlier values under the prefix `raw`. Returns false if those lack a cell or a gene.
bool takeRaw(const Hdf5Node& root, const std::string& raw, Dataset& data, const Progress& progress) {
    const std::vector<std::string> genes = readRowNames(root.at(raw + "var"), progress);
    const std::vector<int> columns = placesInCommon({data.geneNames, genes})[1];
    if (columns.size() < data.geneNames.size() ||
        matrixShape(root.at(raw + "X")) != std::array<std::int64_t, 2>{data.cellCount(), std::ssize(genes)}) {
        return false;
    }
    data.spliced = readSparse<float>(root.at(raw + "X"), progress);
    rearrangeColumns(data.spliced, columns, progress);
    return true;
}

/// Arrows of an earlier analysis are not places of cells.
void dropOldArrows(Dataset& data) {
    std::erase_if(data.embeddings, [](const Embedding& embedding) { return embedding.name.starts_with("velocity_"); });
}

/// A project that is read as counts gets new results. Its layout and the cells' totals still describe the cells.
void dropOldResults(const Ownership& ownership, Dataset& data) {
    const auto isOld = [&](const std::string& path) {
        const bool holds = path == "obs/leiden" || path == "obsm/X_umap" || path.starts_with("obs/initial_size");
        return !holds && ownership.lists(path) && ownership.stateOf(path) != Ownership::State::Edited;
    };
    std::erase_if(data.cellColumns, [&](const Column& column) { return isOld("obs/" + column.name); });
    std::erase_if(data.embeddings, [&](const Embedding& embedding) { return isOld("obsm/" + embedding.name); });
    // Edited rates too: a save keeps them, under keys that mark them as the input's.
    std::erase_if(data.geneColumns, [&](const Column& column) { return ownership.lists("var/" + column.name); });
}

} // namespace

std::optional<Matrix<float>> readCoordinates(const Hdf5Node& element, int cells, const Progress& progress) {
    if (const auto shape = matrixShape(element)) {
        if ((*shape)[0] != cells) {
            element.fail(fmt::format("has {} for {}", counted((*shape)[0], "row"), counted(cells, "cell")));
        }
        const bool usable = (*shape)[1] > 0 && (*shape)[1] <= widestEmbedding;
        return usable ? std::optional(readDense(element, progress)) : std::nullopt;
    }
    if (element.textAttribute("encoding-type") != "dataframe") {
        return std::nullopt;
    }
    const DataFrame frame = readDataFrame(element, maxCells, "cell", progress);
    if (std::ssize(frame.index) != cells || frame.columns.empty() ||
        !std::ranges::all_of(frame.columns, &Column::isNumeric)) {
        return std::nullopt;
    }
    Matrix<float> coordinates(cells, static_cast<int>(frame.columns.size()));
    for (int c = 0; c < coordinates.columns(); ++c) {
        for (int cell = 0; cell < cells; ++cell) {
            coordinates(cell, c) = static_cast<float>(frame.columns[c].numbers[cell]);
        }
    }
    return coordinates;
}

Dataset readCellAnnotations(const Hdf5Node& group, const Progress& progress) {
    std::vector<std::string> skipped;
    Dataset data = readCells(group, skipped, progress);
    dropOldArrows(data);
    return data;
}

void readH5adSample(const Hdf5Node& root, const ImportOptions& options, Sample& sample, const Progress& progress) {
    sample.format = "h5ad";
    const FileStamp stamp = stampOf(root.file()).value_or(FileStamp());
    std::vector<std::string> skipped;
    sample.data = readAllButLayers(root, skipped, progress);
    Dataset& data = sample.data;
    dropOldArrows(data);
    dropOldResults(Ownership(root), data);
    if (!skipped.empty()) {
        sample.warnings.push_back(fmt::format("Not shown from {}, being neither a column nor coordinates: {}.",
                                              sample.source, listed(skipped)));
    }
    for (const char* name : {"gene_id", "Accession"}) {
        if (const Column* ids = findNamed(data.geneColumns, name); ids && !findNamed(data.geneColumns, geneIdColumn)) {
            data.geneColumns.push_back(textColumn(std::string(geneIdColumn), columnTexts(*ids)));
        }
    }
    LayerNames names =
        chooseLayers(storedLayers(root), root.find("X") ? "X" : "", sample, "adata.layers[\"spliced\"] = adata.X");
    // A project's counts have been given their share of the ambiguous ones.
    if (isProject(root)) {
        names.ambiguous.clear();
    }
    // simpleaf's h5ad holds the same three matrices as alevin-fry's folder.
    if (root.find("uns/quant_info") || root.find("uns/simpleaf_map_info")) {
        sample.convention = AmbiguousCounts::ToSpliced;
        sample.mayHoldAmbiguous = true;
    }
    const auto read = [&](const std::string& name) {
        return readLayer(root.at(layerPath(root, name)), data, progress);
    };
    readLayers(names, read, options, sample, progress);
    std::string path = layerPath(root, names.spliced);
    const std::string raw = root.find("raw.X") ? "raw." : "raw/"; // the first is anndata's before 0.7
    if (names.unspliced.empty() && root.find(raw + "X") &&
        std::ranges::any_of(data.spliced.values, [](float value) { return value < 0; }) &&
        takeRaw(root, raw, data, progress)) {
        path = raw + "X";
        sample.warnings.push_back(
            fmt::format("{} holds scaled values, so the counts were read from its raw slot.", sample.source));
    }
    data.sources = {sourceFileOf(root, stamp, data, path)};
}

} // namespace veloscope
