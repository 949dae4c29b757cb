#include "core/io/counts/cell_ranger.h"

#include "core/data/limits.h"
#include "core/data/sparse_edit.h"
#include "core/io/anndata/elements.h"
#include "core/io/counts/count_folders.h"
#include "core/io/files/input_checks.h"
#include "core/io/files/text.h"
#include "core/io/tables/columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <regex>
#include <set>

namespace veloscope {
namespace {

/// A matrix's path, taken apart at the names that Cell Ranger and STARsolo give.
struct RunPath {
    std::filesystem::path run; ///< the same for all forms of one run's counts: its folder, and any prefix
    bool isRaw = false;
};

RunPath runOf(const std::filesystem::path& file) {
    static const std::regex form("(?:sample_)?(filtered|raw)_(?:feature|gene)_bc_matri.*$|"
                                 "Gene[^/]*/(filtered|raw)/matrix[^/]*$|(?:matrix)?\\.(?:mtx|h5)(?:\\.gz)?$");
    const std::string path = file.generic_string();
    std::smatch found;
    return std::regex_search(path, found, form) ? RunPath{found.prefix().str(), found[1] == "raw" || found[2] == "raw"}
                                                : RunPath{file};
}

bool isPlainMatrix(const std::filesystem::path& file) {
    const std::string name = lowerCase(fileName(file));
    if (name.ends_with(".h5")) {
        return mentionsAny(name, {"_bc_matri"});
    }
    const auto layer = splitLayerFileName(file);
    // STARsolo counts splice junctions in the same layout.
    return (name.ends_with(".mtx") || name.ends_with(".mtx.gz")) && (!layer || layer->layer == Layer::Ambiguous) &&
           fileName(file.parent_path().parent_path()) != "SJ";
}

/// Version 3 and later have one group, "matrix". Earlier ones have a group for each genome.
std::vector<Hdf5Node> matrixGroupsOf(const Hdf5Node& root) {
    return keptIf(mapped<Hdf5Node>(root.members(), [&](const std::string& name) { return root.at(name); }),
                  [](const Hdf5Node& node) { return node.isGroup() && node.find("barcodes") && node.find("indptr"); });
}

} // namespace

bool isCellRangerFile(const Hdf5Node& root) { return !matrixGroupsOf(root).empty(); }

CountSource plainSourceAt(const std::filesystem::path& file) {
    const std::filesystem::path run = runOf(file).run;
    if (const std::filesystem::path folder = run.parent_path(); fileName(folder) == "outs") {
        const auto looms = keptIf(filesIn(folder.parent_path() / "velocyto"),
                                  [](const auto& other) { return other.extension() == ".loom"; });
        if (looms.size() == 1) {
            return {CountSource::Kind::Loom, pathText(looms[0].stem()), {looms[0], {}, {}}};
        }
    }
    const std::string prefix = bareName(pathText(run.filename()));
    return {lowerCase(fileName(file)).find(".mtx") == std::string::npos ? CountSource::Kind::CellRangerFile
                                                                        : CountSource::Kind::PlainMatrix,
            prefix.empty() || prefix == "cells_x_genes" ? sampleNameOfFolder(run.parent_path()) : prefix,
            {file, {}, {}}};
}

std::vector<CountSource> plainSourcesBelow(const std::filesystem::path& folder, int depth) {
    std::vector<std::filesystem::path> files;
    for (const std::filesystem::path& each : foldersBelow(folder, depth)) {
        std::ranges::copy_if(filesIn(each), std::back_inserter(files), isPlainMatrix);
    }
    const auto isRaw = [](const std::filesystem::path& file) { return runOf(file).isRaw; };
    if (!std::ranges::all_of(files, isRaw)) {
        std::erase_if(files, isRaw);
    }
    // A folder's own files come first, so the .h5 is taken, which is read faster than its twin in text.
    std::set<std::filesystem::path> runs;
    std::erase_if(files, [&](const std::filesystem::path& file) { return !runs.insert(runOf(file).run).second; });
    return mapped<CountSource>(files, plainSourceAt);
}

void keepGeneExpression(const std::vector<std::string>& types, Sample& sample, const Progress& progress) {
    const std::vector<int> genes = indicesWhere(types.size(), [&](int row) { return types[row] == "Gene Expression"; });
    if (genes.empty() || genes.size() == types.size()) {
        return;
    }
    std::set<std::string> others(types.begin(), types.end());
    others.erase(types[genes.front()]);
    sample.warnings.push_back(fmt::format("Left out {} of {} that are no genes: {}.",
                                          counted(std::ssize(types) - std::ssize(genes), "feature"), sample.source,
                                          listed(std::vector(others.begin(), others.end()))));
    Dataset& data = sample.data;
    rearrangeColumns(data.spliced, genes, progress);
    rearrangeColumns(data.unspliced, genes, progress);
    data.geneNames = pick(data.geneNames, genes);
    data.geneColumns =
        mapped<Column>(data.geneColumns, [&](const Column& column) { return selectRows(column, genes); });
}

void readCellRangerFile(const Hdf5Node& root, Sample& sample, const Progress& progress) {
    const std::vector<Hdf5Node> groups = matrixGroupsOf(root);
    if (groups.size() != 1) {
        throw Error(fmt::format("{} has counts for {} genomes. Open the folder of one of them, which Cell Ranger wrote "
                                "beside it.",
                                sample.source, groups.size()));
    }
    const Hdf5Node& group = groups.front();
    const bool early = !group.find("features");
    const Hdf5Node barcodes = group.at("barcodes");
    const Hdf5Node ids = group.at(early ? "genes" : "features/id");
    requireWithinLimit(sample.source, barcodes.size(), maxRawBarcodes, "barcode");
    requireWithinLimit(sample.source, ids.size(), maxGenes, "gene");
    sample.format = "Cell Ranger";
    Dataset& data = sample.data;
    data.cellNames = barcodes.strings(progress);
    data.geneNames = group.at(early ? "gene_names" : "features/name").strings();
    data.geneColumns = {textColumn(std::string(geneIdColumn), ids.strings())};
    const auto types = group.find("features/feature_type");
    if (data.geneCount() != ids.size() || (types && types->size() != ids.size())) {
        group.fail("has lists of features of different lengths");
    }
    data.spliced = readCompressedRows(group, data.cellCount(), data.geneCount(), progress);
    data.unspliced = zerosLike(data.spliced);
    keepGeneExpression(types ? types->strings() : std::vector<std::string>(), sample, progress);
}

} // namespace veloscope
