#include "core/io/counts/layer_files.h"

#include "core/data/limits.h"
#include "core/io/anndata/elements.h"
#include "core/io/counts/h5ad_reader.h"
#include "core/io/counts/layer_names.h"
#include "core/io/counts/loom_reader.h"
#include "core/io/counts/r_reader.h"
#include "core/io/files/unpacked_file.h"
#include "core/io/rdata/r_stream.h"

#include <algorithm>

namespace veloscope {
namespace {

/// Both zellkonverter and LoomExperiment note what the first assay was called.
std::string nameOfMain(const Hdf5Node& root) {
    const auto name = root.find(root.find("X") ? "uns/X_name" : "attrs/MatrixName");
    return name && name->type() == Hdf5Node::Type::Text && name->size() == 1 ? name->text()
                                                                             : root.textAttribute("MatrixName");
}

/// `axes` gets what the file says about its cells.
NamedMatrix readMainMatrix(const std::filesystem::path& file, Dataset& axes, const Progress& progress) {
    if (startsRData(fileStart(file, 16))) {
        return readRMatrix(file, progress);
    }
    const Hdf5Node root = Hdf5Node::openFile(file);
    if (root.find("col_attrs")) {
        axes = readLoomAxes(root, progress);
        return {axes.cellNames, axes.geneNames, readTransposed(root.at("matrix"), progress), axes.cellColumns,
                axes.geneColumns};
    }
    axes = readCellAnnotations(root, progress);
    DataFrame genes = readDataFrame(root.at("var"), maxGenes, "gene", progress);
    const Hdf5Node values = root.at("X");
    if (matrixShape(values) != std::array<std::int64_t, 2>{axes.cellCount(), std::ssize(genes.index)}) {
        values.fail("has not a row for each cell and a column for each gene");
    }
    return {axes.cellNames, std::move(genes.index), readSparse<float>(values, progress), axes.cellColumns,
            std::move(genes.columns)};
}

} // namespace

std::vector<std::string> storedLayers(const Hdf5Node& root) {
    const auto layers = root.find("layers");
    std::vector<std::string> names = layers ? layers->members() : std::vector<std::string>();
    if (const std::string name = nameOfMain(root); layerNamed(name) && std::ranges::count(names, name) == 0) {
        names.push_back(name);
    }
    return names;
}

std::string layerPath(const Hdf5Node& root, const std::string& name) {
    return root.find("layers/" + name) ? "layers/" + name : root.find("X") ? "X" : "matrix";
}

void readLayerFiles(const CountSource& source, const ImportOptions& options, Sample& sample, const Progress& progress) {
    sample.format = source.layers[1].empty() ? "R matrix" : "a file for each layer";
    if (!source.layers[2].empty()) {
        sample.ambiguous.emplace();
    }
    std::vector<NamedMatrix> matrices(source.layers[1].empty()                             ? 1
                                      : sample.ambiguous && usesAmbiguous(sample, options) ? 3
                                                                                           : 2);
    std::vector<Dataset> axes(matrices.size());
    for (std::size_t layer = 0; layer < matrices.size(); ++layer) {
        matrices[layer] = readMainMatrix(source.layers[layer], axes[layer], progress);
    }
    // zUMIs lists only the genes that it saw in a layer.
    const std::vector<int> cells = setAlignedLayers(sample, std::move(matrices), UnlistedGenes::Zero, progress);
    for (const Embedding& embedding : axes[0].embeddings) {
        sample.data.embeddings.push_back({embedding.name, selectRows(embedding.coordinates, cells)});
    }
}

} // namespace veloscope
