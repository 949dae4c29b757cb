#include "core/io/counts/loom_reader.h"

#include "core/data/limits.h"
#include "core/io/anndata/elements.h"
#include "core/io/counts/layer_files.h"
#include "core/io/counts/layer_names.h"
#include "core/io/files/text.h"
#include "core/io/files/text_encoding.h"
#include "core/io/tables/columns.h"
#include "core/io/tables/coordinate_columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace veloscope {
namespace {

/// Loom 2 keeps its text in ASCII, with "&#946;" for β.
std::string withoutEntities(std::string_view text) {
    std::string plain;
    for (std::size_t start = text.find("&#"); start != std::string_view::npos; start = text.find("&#")) {
        plain += text.substr(0, start);
        text.remove_prefix(start + 2);
        std::uint32_t code = 0;
        const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), code);
        const auto digits = static_cast<std::size_t>(end - text.data());
        if (failure == std::errc() && code > 0 && text.substr(digits).starts_with(';')) {
            appendUtf8(plain, code);
            text.remove_prefix(digits + 1);
        } else {
            plain += "&#";
        }
    }
    return plain += text;
}

/// Genes and cells.
std::array<int, 2> loomShape(const Hdf5Node& root) {
    const Hdf5Node matrix = root.at("matrix");
    const auto& shape = matrix.shape();
    if (shape.size() != 2) {
        matrix.fail("is not a matrix");
    }
    if (shape[0] > maxGenes || shape[1] > maxCells) {
        throw Error(fmt::format("{} has {} and {}, and Veloscope's limits are {} and {}. Take a subset.",
                                root.fileName(), counted(shape[1], "cell"), counted(shape[0], "gene"),
                                withCommas(maxCells), withCommas(maxGenes)));
    }
    return {static_cast<int>(shape[0]), static_cast<int>(shape[1])};
}

/// One-dimensional attributes become columns, and two-dimensional ones embeddings.
Dataset readLoomAttributes(const Hdf5Node& root, const char* groupName, int count, const Progress& progress) {
    Dataset found;
    const Hdf5Node group = root.at(groupName);
    for (const std::string& name : group.members()) {
        const Hdf5Node node = group.at(name);
        if (!node.shape().empty() && node.shape()[0] != count) {
            node.fail(
                fmt::format("has {} where the matrix has {}", counted(node.shape()[0], "value"), withCommas(count)));
        }
        if (auto column = node.isGroup() ? std::nullopt : readColumn(node, asUtf8(name), progress)) {
            for (std::string& label : column->categories) {
                label = withoutEntities(label);
            }
            found.cellColumns.push_back(std::move(*column));
        } else if (matrixShape(node) && node.isNumeric() && node.size() > 0) {
            found.embeddings.push_back({asUtf8(name), readDense(node, progress)});
        }
    }
    return found;
}

/// Takes the first of these columns that is there; empty if none is.
std::vector<std::string> takeColumn(std::vector<Column>& columns, std::initializer_list<std::string_view> lowerNames) {
    for (const std::string_view name : lowerNames) {
        const auto column = std::ranges::find(columns, name, [](const Column& each) { return lowerCase(each.name); });
        if (column != columns.end()) {
            std::vector<std::string> texts = columnTexts(*column);
            columns.erase(column);
            return texts;
        }
    }
    return {};
}

std::vector<std::string> orRowNumbers(std::vector<std::string> names, int count) {
    for (auto row = std::ssize(names); row < count; ++row) {
        names.push_back(std::to_string(row));
    }
    return names;
}

} // namespace

Dataset readLoomCells(const Hdf5Node& root, const Progress& progress) {
    const int cells = loomShape(root)[1];
    Dataset data = readLoomAttributes(root, "col_attrs", cells, progress);
    data.cellNames =
        orRowNumbers(takeColumn(data.cellColumns, {"cellid", "obs_names", "barcode", "cell_names"}), cells);
    // velocyto's run10x copies Cell Ranger's t-SNE into _X and _Y.
    for (Embedding& embedding : takeEmbeddings(data.cellColumns, findNamed(data.cellColumns, "_X") ? "tsne" : "")) {
        embedding.name = freeName(data.embeddings, embedding.name);
        data.embeddings.push_back(std::move(embedding));
    }
    return data;
}

Dataset readLoomAxes(const Hdf5Node& root, const Progress& progress) {
    const int genes = loomShape(root)[0];
    Dataset data = readLoomCells(root, progress);
    data.geneColumns = readLoomAttributes(root, "row_attrs", genes, progress).cellColumns;
    const auto ids = takeColumn(data.geneColumns, {geneIdColumn, "accession", "gene_id"});
    const auto symbols = takeColumn(data.geneColumns, {"gene", "var_names", "gene_name", "gene_names", "target_name"});
    data.geneNames = orRowNumbers(symbols.empty() ? ids : symbols, genes);
    if (!ids.empty()) {
        data.geneColumns.insert(data.geneColumns.begin(), textColumn(std::string(geneIdColumn), ids));
    }
    return data;
}

void readLoomSample(const Hdf5Node& root, const ImportOptions& options, Sample& sample, const Progress& progress) {
    sample.format = "loom";
    sample.data = readLoomAxes(root, progress);
    const LayerNames names =
        chooseLayers(storedLayers(root), "matrix", sample, "ds.layers[\"spliced\"] = ds[:, :] in loompy");
    const auto read = [&](const std::string& name) {
        const Hdf5Node layer = root.at(layerPath(root, name));
        if (layer.shape() != root.at("matrix").shape()) {
            layer.fail("has another shape than the main matrix");
        }
        return readTransposed(layer, progress);
    };
    readLayers(names, read, options, sample, progress);
}

} // namespace veloscope
