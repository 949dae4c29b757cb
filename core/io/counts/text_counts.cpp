#include "core/io/counts/text_counts.h"

#include "core/data/limits.h"
#include "core/data/name_lists.h"
#include "core/data/parallel.h"
#include "core/io/counts/cell_ranger.h"
#include "core/io/counts/csv_matrix.h"
#include "core/io/counts/droplets.h"
#include "core/io/counts/matrix_market.h"
#include "core/io/files/input_checks.h"
#include "core/io/files/text.h"
#include "core/io/tables/columns.h"

#include <fmt/core.h>

#include <algorithm>

namespace veloscope {
namespace {

using Path = std::filesystem::path;

/// The lines of a list beside a matrix. They stay views, since most of ten million barcodes are soon dropped.
class NameList {
public:
    NameList(const Path& matrix, std::string_view what, bool required, const Progress& progress)
        : file_(companionOf(matrix, what)) {
        if (file_.empty() && required) {
            throw Error(fmt::format("The list of {} that goes with {} is missing from {}. Copy the whole folder.", what,
                                    fileName(matrix), pathText(matrix.parent_path())));
        }
        text_ = std::make_shared<std::string>(file_.empty() ? std::string() : TextBlocks(file_).rest(progress));
        lines = linesOf(*text_);
    }

    [[nodiscard]] int size() const { return static_cast<int>(lines.size()); }
    [[nodiscard]] std::string name() const { return fileName(file_); }
    /// That tab-separated field of each line, counted from 0; the last where there are fewer.
    [[nodiscard]] std::vector<std::string> field(int place) const {
        std::vector<std::string> fields;
        fields.reserve(lines.size());
        for (std::string_view line : lines) {
            for (int skipped = 0; skipped < place; ++skipped) {
                line.remove_prefix(line.find('\t') + 1);
            }
            fields.emplace_back(line.substr(0, line.find('\t')));
        }
        return fields;
    }

    std::vector<std::string_view> lines;

private:
    Path file_;
    std::shared_ptr<std::string> text_;
};

/// Of files read side by side one reports, and the others only heed a cancellation.
Progress silent(const Progress& progress) {
    return {[&progress](std::string_view, double) { progress.throwIfCancelled(); }, nullptr};
}

/// Cells × genes, whichever way round the file is. A square one is taken as its tool writes it.
std::vector<Counts> readOriented(const Path& file, const NameList& barcodes, const NameList& genes, bool cellsAreRows,
                                 const Progress& progress) {
    MatrixMarket matrix{TextBlocks(file)};
    const bool fitsAsRows = matrix.rows() == barcodes.size() && matrix.columns() == genes.size();
    const bool fitsAsColumns = matrix.columns() == barcodes.size() && matrix.rows() == genes.size();
    if (!fitsAsRows && !fitsAsColumns) {
        throw Error(
            fmt::format("{} is {} × {}, but {} lists {} and {} lists {}. The files must come from the same run.",
                        matrix.name(), withCommas(matrix.rows()), withCommas(matrix.columns()), barcodes.name(),
                        counted(barcodes.size(), "barcode"), genes.name(), counted(genes.size(), "gene")));
    }
    return matrix.read(fitsAsRows && fitsAsColumns ? !cellsAreRows : fitsAsColumns, progress);
}

void setGenes(Sample& sample, const std::vector<std::string>& ids, const std::vector<std::string>& symbols) {
    requireWithinLimit(sample.source, std::ssize(ids), maxGenes, "gene");
    sample.data.geneNames = symbols.size() == ids.size() ? symbols : ids;
    sample.data.geneColumns = {textColumn(std::string(geneIdColumn), ids)};
}

/// Drops empty droplets, and only then makes strings of the names.
void setCells(Sample& sample, const std::function<std::string(int)>& nameOf, const ImportOptions& options) {
    if (sample.data.spliced.values.empty() && sample.data.unspliced.values.empty()) {
        throw Error(fmt::format("The matrices of {} are empty: they hold no counts at all. {}", sample.source,
                                sample.format == "STARsolo"
                                    ? "STARsolo leaves them so when --soloFeatures has Velocyto but not Gene. Run it "
                                      "again with --soloFeatures Gene Velocyto."
                                    : "Check the log of the tool that counted them, its index and its barcodes."));
    }
    const std::vector<int> kept = dropDroplets(sample, options, EmptyBarcodes::Drop);
    requireWithinLimit(sample.source, std::ssize(kept), maxCells, "cell");
    sample.barcodesFiltered = true;
    sample.data.cellNames = mapped<std::string>(kept, [&](int row) { return nameOf(row); });
}

/// The layer files that are needed: spliced, unspliced and perhaps ambiguous.
int filesToRead(const CountSource& source, const ImportOptions& options, Sample& sample) {
    if (!source.layers[2].empty()) {
        sample.ambiguous.emplace();
    }
    return source.layers[1].empty() ? 1 : sample.ambiguous && usesAmbiguous(sample, options) ? 3 : 2;
}

/// Cell Ranger, STARsolo and kb's nac workflow: one list of barcodes and one of genes for all layers.
void readSharedLists(const CountSource& source, const ImportOptions& options, Sample& sample,
                     const Progress& progress) {
    const bool kb = source.kind == CountSource::Kind::KbNac;
    sample.format = kb ? "kb nac" : source.kind == CountSource::Kind::PlainMatrix ? "Matrix Market" : "STARsolo";
    sample.convention = kb ? AmbiguousCounts::ToSpliced : AmbiguousCounts::Drop;
    sample.cellsOrNuclei = kb && !source.layers[2].empty();
    const NameList barcodes(source.layers[0], "barcodes", true, progress);
    const NameList prefixes(source.layers[0], "barcodes.prefix", false, progress);
    const NameList genes(source.layers[0], "genes", true, progress);
    setGenes(sample, genes.field(0),
             kb ? NameList(source.layers[0], "genes.names", false, progress).field(0) : genes.field(1));
    std::vector<Counts> layers(filesToRead(source, options, sample));
    if (layers.size() == 1) {
        layers = readOriented(source.layers[0], barcodes, genes, kb, progress);
    } else {
        parallelEach(static_cast<int>(layers.size()), 1, [&](int layer) {
            const Progress own = layer == 0 ? progress : silent(progress);
            layers[layer] = std::move(readOriented(source.layers[layer], barcodes, genes, kb, own).front());
        });
    }
    setLayers(sample, std::move(layers));
    if (source.kind == CountSource::Kind::PlainMatrix) {
        keepGeneExpression(genes.field(2), sample, progress);
    }
    const bool prefixed = prefixes.size() == barcodes.size();
    setCells(
        sample, [&](int row) { return std::string(prefixed ? prefixes.lines[row] : "").append(barcodes.lines[row]); },
        options);
}

void readAlevinFry(const CountSource& source, const ImportOptions& options, Sample& sample, const Progress& progress) {
    sample.format = "alevin-fry";
    sample.convention = AmbiguousCounts::ToSpliced;
    const Path& file = source.layers[0];
    const NameList barcodes(file, "barcodes", true, progress);
    NameList columns(file, "genes", true, progress);
    const int named = columns.size();
    const int width = MatrixMarket(TextBlocks(file)).columns();
    const int genes = width / 3;
    if (genes > 0 && named == genes && width == 3 * genes) { // only the first block is named
        columns.lines.resize(width);
    } else if (named % 3 != 0 || named == 0 || !columns.lines[named / 3].ends_with("-U")) {
        throw Error(
            fmt::format("{} was not quantified in USA mode, so it has no unspliced counts. Run alevin-fry quant "
                        "with a three-column transcript-to-gene map.",
                        sample.source));
    }
    const Counts all = std::move(readOriented(file, barcodes, columns, true, progress).front());
    columns.lines.resize(all.columns / 3);
    setGenes(sample, columns.field(0), {});
    requireMemory(8 * static_cast<double>(all.values.size()), "Reading " + sample.source);
    std::vector<Counts> layers; // the blocks run spliced, unspliced, ambiguous
    for (int block = 0; block < 3; ++block) {
        std::vector<int> places = allIndices(columns.size());
        for (int& place : places) {
            place += block * columns.size();
        }
        layers.push_back(selectColumns(all, places, progress));
    }
    setLayers(sample, std::move(layers));
    setCells(sample, [&](int row) { return std::string(barcodes.lines[row]); }, options);
}

/// kb's lamanno workflow, and a folder for each layer: every matrix has its own lists.
void readOwnLists(const CountSource& source, const ImportOptions& options, Sample& sample, const Progress& progress) {
    const bool kb = source.kind == CountSource::Kind::KbLamanno;
    sample.format = kb ? "kb lamanno" : "folders of layers";
    std::vector<NamedMatrix> matrices(filesToRead(source, options, sample));
    parallelEach(static_cast<int>(matrices.size()), 1, [&](int layer) {
        const Path& file = source.layers[layer];
        const NameList barcodes(file, "barcodes", true, progress);
        const NameList genes(file, "genes", true, progress);
        const NameList names(file, "genes.names", false, progress);
        matrices[layer] = {
            barcodes.field(0), genes.field(0),
            std::move(readOriented(file, barcodes, genes, kb, layer == 0 ? progress : silent(progress)).front())};
        matrices[layer].aboutColumns = {textColumn("", names.size() == genes.size() ? names.field(0) : genes.field(1))};
    });
    setAlignedLayers(sample, std::move(matrices), UnlistedGenes::LeftOut, progress);
    const std::vector<std::string> cells = std::exchange(sample.data.cellNames, {});
    setGenes(sample, std::vector(sample.data.geneNames), columnTexts(sample.data.geneColumns.front()));
    setCells(sample, [&](int row) { return cells[row]; }, options);
}

void flip(NamedMatrix& matrix, const Progress& progress) {
    requireMemory(8 * static_cast<double>(matrix.values.values.size()), "Reading the matrices");
    std::swap(matrix.rowNames, matrix.columnNames);
    std::swap(matrix.aboutRows, matrix.aboutColumns);
    matrix.values = transposed(matrix.values, progress);
}

void readCsvPair(const CountSource& source, const ImportOptions& options, Sample& sample, const Progress& progress) {
    sample.format = "pair of tables";
    std::vector<CsvMatrix> matrices(filesToRead(source, options, sample));
    parallelEach(static_cast<int>(matrices.size()), 1, [&](int layer) {
        matrices[layer] = readCsvMatrix(TextBlocks(source.layers[layer], TextBlocks::Encoding{options.encoding}),
                                        layer == 0 ? progress : silent(progress));
    });
    if (std::ranges::any_of(matrices, &CsvMatrix::thousandsAssumed)) {
        sample.warnings.push_back(
            fmt::format("In {}, numbers such as 1,234 or 1.234 were read as thousands, because all other counts are "
                        "whole. If they are fractions, save the tables with commas between the fields.",
                        sample.source));
    }
    const int evidence = rowsLookLikeCells(matrices[0]);
    const bool detect = options.matrixRows == MatrixRows::Detect;
    const bool cellsAreRows = detect ? evidence > 0 : options.matrixRows == MatrixRows::Cells;
    if (detect && evidence == 0) {
        sample.orientationGuessed = true;
        sample.warnings.push_back(
            fmt::format("The names in {} do not show which way round it is. Its rows, such as {}, "
                        "were taken for genes; if they are cells, choose that (--matrix-rows cells).",
                        sample.source, excerpt(matrices[0].rowNames.front())));
    }
    // The others follow the first, even if they were saved the other way round.
    for (std::size_t m = matrices.size(); m-- > 0;) {
        const auto sharedWithRows = [&](const auto& names) {
            return placesInCommon({matrices[0].rowNames, names}).front().size();
        };
        const bool likeFirst =
            m == 0 || sharedWithRows(matrices[m].rowNames) >= sharedWithRows(matrices[m].columnNames);
        if (likeFirst != cellsAreRows) {
            flip(matrices[m], progress);
        }
    }
    setAlignedLayers(sample, {std::make_move_iterator(matrices.begin()), std::make_move_iterator(matrices.end())},
                     UnlistedGenes::LeftOut, progress);
    requireWithinLimit(sample.source, sample.data.cellCount(), maxCells, "cell");
}

} // namespace

void readTextSample(const CountSource& source, const ImportOptions& options, Sample& sample, const Progress& progress) {
    sample.knownRaw = source.kind == CountSource::Kind::AlevinFry || source.kind == CountSource::Kind::KbNac ||
                      source.kind == CountSource::Kind::KbLamanno;
    switch (source.kind) {
    case CountSource::Kind::AlevinFry:
        readAlevinFry(source, options, sample, progress);
        break;
    case CountSource::Kind::KbLamanno:
    case CountSource::Kind::LayerFolders:
        readOwnLists(source, options, sample, progress);
        break;
    case CountSource::Kind::CsvPair:
        readCsvPair(source, options, sample, progress);
        break;
    default:
        readSharedLists(source, options, sample, progress);
    }
}

} // namespace veloscope
