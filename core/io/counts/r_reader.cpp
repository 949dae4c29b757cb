#include "core/io/counts/r_reader.h"

#include "core/data/limits.h"
#include "core/data/name_lists.h"
#include "core/data/sparse_edit.h"
#include "core/io/counts/layer_names.h"
#include "core/io/counts/r_cells.h"
#include "core/io/files/input_checks.h"
#include "core/io/files/text.h"
#include "core/io/rdata/r_matrix.h"
#include "core/io/tables/columns.h"

#include <fmt/core.h>

#include <algorithm>

namespace veloscope {
namespace {

std::vector<RExperiment> objectsIn(const RFile& file) {
    return findExperiments(file.root(), [](std::string_view name) { return layerNamed(name).has_value(); });
}

bool hasUnspliced(const RExperiment& object) { return !findLayers(namesIn(object.assays)).unspliced.empty(); }

bool hasAssay(const RExperiment& object) { return !object.assays.empty(); }

[[noreturn]] void refuseContents(const RFile& file, std::string_view wanted) {
    const std::string kind = file.root().className();
    throw Error(fmt::format("{} holds {}no {}. Save a Seurat or SingleCellExperiment object with saveRDS(object, "
                            "\"object.rds\").",
                            file.name(), kind.empty() ? "" : "an object of class " + excerpt(kind) + ", and ", wanted));
}

/// The names along one side of a matrix, on their way out of the file.
class PendingNames {
public:
    PendingNames(RFile& file, const RAxis& axis) : file_(file), column_(axis.column) {
        file.askForTexts(*axis.names, names_);
        if (axis.membership->isNumeric()) {
            file.askForNumbers(*axis.membership, membership_);
        }
    }

    std::vector<std::string> take(int count) {
        std::vector<std::string> names;
        const std::size_t start = column_ * names_.size();
        for (std::size_t i = 0; i < names_.size(); ++i) {
            if (membership_.empty() || (start + i < membership_.size() && membership_[start + i] == 1)) {
                names.push_back(std::move(names_[i]));
            }
        }
        for (int i = 0; names_.empty() && i < count; ++i) {
            names.push_back(std::to_string(i + 1));
        }
        if (std::ssize(names) != count) {
            file_.fail("a matrix has not as many names as rows or columns");
        }
        return names;
    }

private:
    const RFile& file_;
    std::size_t column_;
    std::vector<std::string> names_;
    std::vector<double> membership_;
};

struct PendingBlock {
    RCounts counts;
    PendingNames cells;
    PendingNames genes;

    PendingBlock(RFile& file, const RBlock& block)
        : counts(file, *block.matrix), cells(file, block.cells), genes(file, block.genes) {}

    NamedMatrix take(const Progress& progress) {
        Counts values = counts.take(progress);
        return {cells.take(values.rows), genes.take(values.columns), std::move(values)};
    }
};

/// One matrix from the parts of a split layer, as Seurat's JoinLayers makes it.
NamedMatrix joinedBlocks(std::deque<PendingBlock>& pending, const std::string& job, const Progress& progress) {
    std::vector<NamedMatrix> blocks;
    std::vector<std::vector<std::string>> genes;
    std::size_t entries = 0;
    std::size_t largest = 0;
    for (PendingBlock& block : pending) {
        genes.push_back(blocks.emplace_back(block.take(progress)).columnNames);
        entries += blocks.back().values.values.size();
        largest = std::max(largest, blocks.back().values.values.size());
    }
    if (blocks.size() == 1) {
        return std::move(blocks.front());
    }
    const NameUnion all = unionOfNames(std::move(genes));
    requireMemory(8 * static_cast<double>(largest), job); // each block is freed once it is copied
    NamedMatrix whole{{}, all.names, {}};
    whole.values.indices.reserve(entries);
    whole.values.values.reserve(entries);
    for (std::size_t b = 0; b < blocks.size(); ++b) {
        NamedMatrix block = std::move(blocks[b]);
        spreadColumns(block.values, all.places[b], static_cast<int>(all.names.size()), progress);
        whole.rowNames.insert(whole.rowNames.end(), block.rowNames.begin(), block.rowNames.end());
        appendRows(whole.values, block.values, static_cast<int>(whole.rowNames.size()), job);
    }
    return whole;
}

/// One object's counts and cells, on their way out of the file.
class PendingSample {
public:
    PendingSample(RFile& file, const RExperiment& object, Sample sample, const ImportOptions& options)
        : sample_(std::move(sample)), cells_(file, object) {
        const LayerNames names = chooseFrom(object);
        if (!names.ambiguous.empty()) {
            sample_.ambiguous.emplace();
        }
        labelled_ = !names.splicedLabelled.empty();
        for (const std::string& name : {names.spliced, names.unspliced, names.splicedLabelled, names.unsplicedLabelled,
                                        usesAmbiguous(sample_, options) ? names.ambiguous : ""}) {
            if (!name.empty()) {
                askForAssay(file, *findNamed(object.assays, name));
            }
        }
        const RValue& frame = *findNamed(object.assays, names.spliced)->geneFrame;
        geneColumns_.emplace(file, std::min(rFrameRows(frame), maxGenes));
        for (const RValue::Member& column : rFrameColumns(frame).members) {
            geneColumns_->ask(column.name, *column.value);
        }
    }

    Sample take(const Progress& progress) {
        const Dataset cells = cells_.take("");
        std::vector<NamedMatrix> matrices;
        for (; !layers_.empty(); layers_.pop_front()) {
            matrices.push_back(joinedBlocks(layers_.front(), "Reading " + sample_.source, progress));
        }
        if (labelled_) {
            addLabelled(matrices, progress);
        }
        for (Column& column : geneColumns_->take()) {
            if (rowCount(column) == matrices[0].values.columns) {
                matrices[0].aboutColumns.push_back(std::move(column));
            }
        }
        followOrder(cells.cellNames, matrices[0], progress);
        setAlignedLayers(sample_, std::move(matrices), UnlistedGenes::Zero, progress);
        Dataset& data = sample_.data;
        requireWithinLimit(sample_.source, data.cellCount(), maxCells, "cell");
        const std::vector<int> rows = placesByName(data.cellNames, cells.cellNames, cells.cellNames.size());
        for (const Column& column : cells.cellColumns) {
            data.cellColumns.push_back(gatherRows(column, rows));
        }
        for (const Embedding& embedding : cells.embeddings) {
            data.embeddings.push_back({embedding.name, gatherRows(embedding.coordinates, rows)});
        }
        return std::move(sample_);
    }

private:
    LayerNames chooseFrom(const RExperiment& object) {
        // Only the size is known yet, for the message if a layer is missing.
        if (!object.assays.empty() && !object.assays[0].blocks.empty()) {
            const RBlock& block = object.assays[0].blocks[0];
            const auto shape =
                rMatrixShape(*block.matrix).value_or(std::array{block.genes.names->length, std::int64_t{0}});
            sample_.data.geneNames.resize(std::min(shape[0], maxGenes));
        }
        sample_.data.cellNames.resize(cells_.count());
        return chooseLayers(namesIn(object.assays), {}, sample_,
                            object.kind == RExperiment::Kind::Seurat
                                ? "object[[\"spliced\"]] <- object[[\"RNA\"]]"
                                : "assay(object, \"spliced\") <- assay(object, 1)");
    }

    void askForAssay(RFile& file, const RAssay& assay) {
        std::deque<PendingBlock>& blocks = layers_.emplace_back();
        for (const RBlock& block : assay.blocks) {
            if (!rMatrixShape(*block.matrix)) {
                throw Error(fmt::format(
                    "The {} counts of {} are kept on disk, or in a kind of matrix that only R reads "
                    "({}). Convert them in R: object <- readRDS(\"{}\"); {}; saveRDS(object, "
                    "\"in_memory.rds\")",
                    assay.name, sample_.source, excerpt(block.matrix->className()), file.name(), assay.toMemory));
            }
            blocks.emplace_back(file, block);
        }
        if (blocks.empty()) {
            file.fail("an assay has no matrix");
        }
    }

    void addLabelled(std::vector<NamedMatrix>& matrices, const Progress& progress) const {
        for (const int layer : {0, 1}) {
            const NamedMatrix& labelled = matrices[layer + 2];
            if (labelled.rowNames != matrices[layer].rowNames || labelled.columnNames != matrices[layer].columnNames) {
                throw Error(fmt::format("The labelled and unlabelled counts of {} list different cells or genes. Add "
                                        "them up in R, as assays called spliced and unspliced.",
                                        sample_.source));
            }
            matrices[layer].values = sumOf(matrices[layer].values, labelled.values, progress);
        }
        matrices.resize(2);
    }

    /// Splitting a layer by sample does not change the order of the object's cells.
    void followOrder(const std::vector<std::string>& cells, NamedMatrix& matrix, const Progress& progress) const {
        const std::vector<int> rows = placesInCommon({cells, matrix.rowNames})[1];
        if (rows.size() == matrix.rowNames.size() && !std::ranges::is_sorted(rows)) {
            requireMemory(8 * static_cast<double>(matrix.values.values.size()), "Reading " + sample_.source);
            matrix.values = selectRows(matrix.values, rows, progress);
            matrix.rowNames = pick(matrix.rowNames, rows);
        }
    }

    Sample sample_;
    RCells cells_;
    bool labelled_ = false;
    std::deque<std::deque<PendingBlock>> layers_;
    std::optional<RColumns> geneColumns_;
};

/// "day1" for samples$day1, and "file_2" for the second of a list without names.
std::string sampleNameOf(const RExperiment& object, const std::string& stem, std::size_t place) {
    const std::string name = object.name.substr(object.name.rfind('$') + 1);
    return name.empty() || name.ends_with("]]") ? fmt::format("{}_{}", stem, place + 1) : name;
}

} // namespace

RContents lookIntoRFile(const std::filesystem::path& path, const Progress& progress) {
    const RFile file(path, progress);
    const std::vector<RExperiment> objects = objectsIn(file);
    return rMatrixShape(file.root())                    ? RContents::OneMatrix
           : std::ranges::any_of(objects, hasUnspliced) ? RContents::Counts
           : std::ranges::any_of(objects, hasAssay)     ? RContents::OneLayer
                                                        : RContents::Other;
}

std::vector<Sample> readRSamples(const std::filesystem::path& path, const std::string& name,
                                 const ImportOptions& options, const Progress& progress) {
    RFile file(path, progress);
    std::vector<RExperiment> objects = objectsIn(file);
    if (objects.empty() || objects.front().kind == RExperiment::Kind::Table) {
        refuseContents(file, "counts");
    }
    // A workspace often keeps the matrices that its objects were made from. They come last.
    const auto first = std::ranges::find_if(objects, hasUnspliced);
    const RExperiment model = first == objects.end() ? objects.front() : *first;
    const auto isBare = [](const RExperiment& object) { return object.kind == RExperiment::Kind::Matrices; };
    const bool hasLabelsApart = isBare(model) && !isBare(objects.front());
    std::erase_if(objects, [&](const RExperiment& object) {
        return !hasAssay(object) || hasUnspliced(object) != hasUnspliced(model) || isBare(object) != isBare(model);
    });
    if (objects.empty()) {
        objects.push_back(model); // which will say what it lacks
    }
    std::deque<PendingSample> pending;
    for (const RExperiment& object : objects) {
        Sample sample;
        sample.name = objects.size() == 1 ? name : sampleNameOf(object, name, pending.size());
        sample.source = objects.size() == 1 ? file.name() : fmt::format("{} in {}", object.name, file.name());
        sample.file = path;
        sample.format = isBare(object)                             ? "R matrices"
                        : object.kind == RExperiment::Kind::Seurat ? "Seurat"
                                                                   : "SingleCellExperiment";
        if (hasLabelsApart && pending.empty()) {
            sample.warnings.push_back(fmt::format("{} also holds an object without these counts. For its labels and "
                                                  "embeddings, attach the same file (--annotate).",
                                                  file.name()));
        }
        pending.emplace_back(file, object, std::move(sample), options);
    }
    file.fetch(progress);
    std::vector<Sample> samples;
    for (; !pending.empty(); pending.pop_front()) {
        samples.push_back(pending.front().take(progress));
    }
    return samples;
}

NamedMatrix readRMatrix(const std::filesystem::path& path, const Progress& progress) {
    RFile file(path, progress);
    const RValue& matrix = file.root();
    if (!rMatrixShape(matrix)) {
        refuseContents(file, "matrix of counts");
    }
    PendingBlock block(file, {&matrix, {&rMatrixNames(matrix, 0)}, {&rMatrixNames(matrix, 1)}});
    file.fetch(progress);
    return block.take(progress);
}

std::vector<RAnnotations> readRAnnotations(const std::filesystem::path& path, const Progress& progress) {
    RFile file(path, progress);
    std::vector<RExperiment> objects = objectsIn(file);
    std::erase_if(objects, [](const RExperiment& object) { return object.kind == RExperiment::Kind::Matrices; });
    if (objects.empty()) {
        refuseContents(file, "labels or embeddings");
    }
    std::deque<RCells> pending;
    for (const RExperiment& object : objects) {
        pending.emplace_back(file, object);
    }
    file.fetch(progress);
    std::vector<RAnnotations> found;
    for (const RExperiment& object : objects) {
        found.push_back({object.name, object.kind == RExperiment::Kind::Table,
                         pending[found.size()].take(object.name.empty() ? pathText(path.stem()) : object.name)});
    }
    return found;
}

} // namespace veloscope
