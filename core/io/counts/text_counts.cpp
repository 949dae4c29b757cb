#include "core/io/counts/text_counts.h"

#include "core/data/limits.h"
#include "core/data/name_lists.h"
#include "core/data/parallel.h"
#include "core/data/sparse_edit.h"
#include "core/io/counts/csv_matrix.h"
#include "core/io/counts/droplets.h"
#include "core/io/counts/layer_names.h"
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
    /// The first or second tab-separated field of each line; the first where there is no second.
    [[nodiscard]] std::vector<std::string> field(bool second) const {
        std::vector<std::string> fields;
        fields.reserve(lines.size());
        for (std::string_view line : lines) {
            line.remove_prefix(second ? line.find('\t') + 1 : 0);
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
    const std::vector<int> kept = dropDroplets(sample, options, EmptyBarcodes::Drop);
    requireWithinLimit(sample.source, std::ssize(kept), maxCells, "cell");
    sample.barcodesFiltered = true;
    for (const int row : kept) {
        sample.data.cellNames.push_back(nameOf(row));
    }
}

/// The layer files that are needed: spliced, unspliced and perhaps ambiguous.
int filesToRead(const CountSource& source, const ImportOptions& options, Sample& sample) {
    if (!source.layers[2].empty()) {
        sample.ambiguous.emplace();
    }
    return source.layers[1].empty() ? 1 : sample.ambiguous && usesAmbiguous(sample, options) ? 3 : 2;
}

void setLayers(Sample& sample, std::vector<Counts> layers) {
    sample.data.spliced = std::move(layers[0]);
    sample.data.unspliced = std::move(layers[1]);
    if (layers.size() > 2) {
        sample.ambiguous = std::move(layers[2]);
    }
}

/// STARsolo and kb's nac workflow: one list of barcodes and one of genes for all layers.
void readSharedLists(const CountSource& source, const ImportOptions& options, Sample& sample,
                     const Progress& progress) {
    const bool kb = source.kind == CountSource::Kind::KbNac;
    sample.format = kb ? "kb nac" : "STARsolo";
    sample.convention = kb ? AmbiguousCounts::ToSpliced : AmbiguousCounts::Drop;
    sample.cellsOrNuclei = kb && !source.layers[2].empty();
    const NameList barcodes(source.layers[0], "barcodes", true, progress);
    const NameList prefixes(source.layers[0], "barcodes.prefix", false, progress);
    const NameList genes(source.layers[0], "genes", true, progress);
    setGenes(sample, genes.field(false),
             kb ? NameList(source.layers[0], "genes.names", false, progress).field(false) : genes.field(true));
    std::vector<Counts> layers(filesToRead(source, options, sample));
    if (layers.size() == 1) {
        layers = readOriented(source.layers[0], barcodes, genes, kb, progress);
    } else {
        parallelFor(static_cast<int>(layers.size()), 1, [&](int layer, int) {
            const Progress own = layer == 0 ? progress : silent(progress);
            layers[layer] = std::move(readOriented(source.layers[layer], barcodes, genes, kb, own).front());
        });
    }
    if (layers.size() < 2) {
        throw Error(fmt::format("{} holds one matrix only. {}", sample.source, howToCountBothLayers()));
    }
    setLayers(sample, std::move(layers));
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
    setGenes(sample, columns.field(false), {});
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

/// For each matrix, the places of the names that all have, in the order of the first.
std::vector<std::vector<int>> commonPlaces(const std::vector<NamedMatrix>& matrices,
                                           std::vector<std::string> NamedMatrix::* axis) {
    std::vector<std::vector<std::string>> names;
    names.reserve(matrices.size());
    for (const NamedMatrix& matrix : matrices) {
        names.push_back(matrix.*axis);
    }
    return placesInCommon(std::move(names));
}

/// Layers that name their own cells and genes keep those that all have, as kb does. Returns the cells.
std::vector<std::string> setAlignedLayers(Sample& sample, std::vector<NamedMatrix> matrices, const Progress& progress) {
    const auto cells = commonPlaces(matrices, &NamedMatrix::rowNames);
    const auto genes = commonPlaces(matrices, &NamedMatrix::columnNames);
    for (const auto& [places, axis] :
         {std::pair(&cells, &NamedMatrix::rowNames), std::pair(&genes, &NamedMatrix::columnNames)}) {
        const char* noun = places == &cells ? "cell" : "gene";
        const auto most = std::max((matrices[0].*axis).size(), (matrices[1].*axis).size());
        if (places->front().empty()) {
            const auto example = [](const std::vector<std::string>& names) {
                return excerpt(names.empty() ? "" : names.front());
            };
            throw Error(fmt::format("The spliced and unspliced matrices of {} have no {} in common: one has names like "
                                    "{}, the other like {}. They must come from the same run.",
                                    sample.source, noun, example(matrices[0].*axis), example(matrices[1].*axis)));
        }
        if (places->front().size() < most) {
            sample.warnings.push_back(fmt::format("The matrices of {} list different {}s. Only the {} that both have "
                                                  "were kept, of up to {}.",
                                                  sample.source, noun, withCommas(std::ssize(places->front())),
                                                  withCommas(static_cast<std::int64_t>(most))));
        }
    }
    std::vector<Counts> layers;
    for (std::size_t m = 0; m < matrices.size(); ++m) {
        Counts& layer = layers.emplace_back(std::move(matrices[m].values));
        if (std::ranges::is_sorted(cells[m])) {
            keepRows(layer, cells[m]);
        } else {
            layer = selectRows(layer, cells[m], progress);
        }
        rearrangeColumns(layer, genes[m], progress);
    }
    setLayers(sample, std::move(layers));
    sample.data.geneNames = pickNames(matrices[0].columnNames, genes[0]);
    return pickNames(matrices[0].rowNames, cells[0]);
}

void readLamanno(const CountSource& source, const ImportOptions& options, Sample& sample, const Progress& progress) {
    sample.format = "kb lamanno";
    std::vector<NamedMatrix> matrices(2);
    parallelFor(2, 1, [&](int layer, int) {
        const Path& file = source.layers[layer];
        const NameList barcodes(file, "barcodes", true, progress);
        const NameList genes(file, "genes", true, progress);
        matrices[layer] = {
            barcodes.field(false), genes.field(false), "",
            std::move(readOriented(file, barcodes, genes, true, layer == 0 ? progress : silent(progress)).front())};
    });
    const std::vector<std::string> cells = setAlignedLayers(sample, std::move(matrices), progress);
    const std::vector<std::string> ids = sample.data.geneNames;
    setGenes(sample, ids, NameList(source.layers[0], "genes.names", false, progress).field(false));
    setCells(sample, [&](int row) { return cells[row]; }, options);
}

void flip(NamedMatrix& matrix, const Progress& progress) {
    requireMemory(8 * static_cast<double>(matrix.values.values.size()), "Reading the matrices");
    std::swap(matrix.rowNames, matrix.columnNames);
    matrix.values = transposed(matrix.values, progress);
}

void readCsvPair(const CountSource& source, const ImportOptions& options, Sample& sample, const Progress& progress) {
    sample.format = "pair of tables";
    std::vector<NamedMatrix> matrices(filesToRead(source, options, sample));
    parallelFor(static_cast<int>(matrices.size()), 1, [&](int layer, int) {
        matrices[layer] = readCsvMatrix(TextBlocks(source.layers[layer]), layer == 0 ? progress : silent(progress));
    });
    if (std::ranges::any_of(matrices, &NamedMatrix::thousandsAssumed)) {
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
    sample.data.cellNames = setAlignedLayers(sample, std::move(matrices), progress);
    requireWithinLimit(sample.source, sample.data.geneCount(), maxGenes, "gene");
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
        readLamanno(source, options, sample, progress);
        break;
    case CountSource::Kind::CsvPair:
        readCsvPair(source, options, sample, progress);
        break;
    default:
        readSharedLists(source, options, sample, progress);
    }
}

} // namespace veloscope
