#include "core/io/import/annotations.h"

#include "core/io/counts/sample.h"
#include "core/io/files/text.h"
#include "core/io/files/text_file.h"
#include "core/io/import/annotation_file.h"
#include "core/io/import/cell_matching.h"
#include "core/io/import/file_kind.h"
#include "core/io/tables/columns.h"
#include "core/io/tables/table.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

constexpr std::size_t examplesShown = 3;

struct Join {
    CellMatching matching;
    int nameColumn = -1; ///< none for a join by order
    std::vector<std::string> names;
};

/// Tries each column that could hold the names, alone and together with a column of samples.
Join bestJoin(const NamedCells& cells, const AnnotationFile& file, const ImportOptions& options,
              const Progress& progress) {
    Join best;
    const int most = std::min(static_cast<int>(cells.names.size()), file.rows());
    for (const int column : file.nameColumns(cells.names)) {
        const std::vector<std::string> names = file.names(column);
        std::vector<int> sampleColumns = file.sampleColumns();
        sampleColumns.insert(sampleColumns.begin(), -1);
        for (const int samplesIn : sampleColumns) {
            const auto samples = samplesIn < 0 ? std::vector<std::string>() : file.texts(samplesIn);
            CellMatching matching = matchCells(cells, {names, samples}, options.sampleTags, progress);
            if (best.nameColumn < 0 || matching.matched > best.matching.matched) {
                best = {std::move(matching), column, names};
            }
            if (best.matching.matched == most) {
                return best;
            }
        }
    }
    return best;
}

std::string examplesOf(std::span<const std::string> names) {
    std::vector<std::string> examples;
    for (const std::string& name : names.first(std::min(names.size(), examplesShown))) {
        examples.push_back(excerpt(name));
    }
    return listed(examples);
}

void reportMatches(const NamedCells& cells, const Join& join, AnnotationReport& report) {
    const CellMatching& matching = join.matching;
    report.tags = matching.tags;
    std::map<std::string_view, std::size_t> placeOf;
    std::vector<bool> used(join.names.size());
    for (std::size_t cell = 0; cell < cells.names.size(); ++cell) {
        const auto [place, isNew] = placeOf.try_emplace(cells.samples[cell], report.samples.size());
        if (isNew) {
            const auto tag = matching.tagOf.find(cells.samples[cell]);
            report.samples.push_back({cells.samples[cell], tag == matching.tagOf.end() ? "" : tag->second, 0, 0, {}});
        }
        SampleMatch& sample = report.samples[place->second];
        const int row = matching.rowOfCell[cell];
        ++(row >= 0 ? sample.matched : sample.unmatched);
        if (row < 0 && sample.missedCells.size() < examplesShown) {
            sample.missedCells.push_back(cells.names[cell]);
        } else if (row >= 0 && !used.empty()) {
            used[row] = true;
        }
    }
    for (std::size_t row = 0; row < used.size(); ++row) {
        if (!used[row] && !join.names[row].empty() && report.unusedRows++ < static_cast<int>(examplesShown)) {
            report.unusedNames.push_back(join.names[row]);
        }
    }
    if (!matching.undecidedSamples.empty()) {
        report.notes.push_back(fmt::format("Barcodes alone cannot tell which rows belong to {}. Choose the prefix or "
                                           "suffix of each sample; the file has: {}.",
                                           listed(matching.undecidedSamples), examplesOf(matching.tags)));
    } else if (report.unusedRows > matching.matched) {
        report.notes.emplace_back("Most cells of this file have no counts. Is a sample missing?");
    }
    if (matching.contested > 0) {
        report.notes.push_back(fmt::format("Left without a row, because the barcode is in several rows or samples: {}.",
                                           counted(matching.contested, "cell")));
    }
}

void noteUnusedChoices(const ImportOptions& options, AnnotationReport& report) {
    for (const auto& [sample, tag] : options.sampleTags) {
        const auto match = std::ranges::find(report.samples, sample, &SampleMatch::sample);
        if (match == report.samples.end()) {
            report.notes.push_back(
                fmt::format("There is no sample {} to pair with {}.", excerpt(sample), excerpt(tag)));
        } else if (!report.tags.empty() && match->tag.find(tag) == std::string::npos) {
            report.notes.push_back(
                fmt::format("{} is not one of this file's prefixes or suffixes ({}), so it was not used for {}.",
                            excerpt(tag), examplesOf(report.tags), sample));
        }
    }
}

Column withGapsFilled(const Column& column, const Column& filler) {
    std::vector<int> rows = allIndices(rowCount(column));
    for (int& row : rows) {
        row += isMissing(column, row) ? rowCount(column) : 0;
    }
    return selectRows(concatenated(column, filler), rows);
}

/// Fills the gaps of a column of the same name, as when each sample has its own table. Where the two disagree
/// both are kept.
void addColumn(Dataset& data, Column column, AnnotationReport& report) {
    const auto old = std::ranges::find(data.cellColumns, column.name, &Column::name);
    if (old != data.cellColumns.end()) {
        bool agree = true;
        for (int row = 0; agree && row < data.cellCount(); ++row) {
            agree = isMissing(*old, row) || isMissing(column, row) || old->text(row) == column.text(row);
        }
        if (agree) {
            report.added.push_back(column.name);
            // The one with colours sets the order of the categories.
            *old = column.colours.empty() ? withGapsFilled(*old, column) : withGapsFilled(column, *old);
            return;
        }
        // Later files are matched by the samples, so that column keeps its name.
        std::string& renamed = column.name == sampleColumn ? column.name : old->name;
        const std::string name = column.name;
        renamed = freeName(data.cellColumns, name + (name == sampleColumn ? "_attached" : "_before"));
        report.notes.push_back(fmt::format("There already was a column {}; the {} one is now {}.", excerpt(name),
                                           name == sampleColumn ? "attached" : "earlier", excerpt(renamed)));
    }
    report.added.push_back(column.name);
    data.cellColumns.push_back(std::move(column));
}

void addEmbedding(Dataset& data, Embedding embedding, AnnotationReport& report) {
    report.added.push_back(embedding.name);
    const auto old = std::ranges::find(data.embeddings, embedding.name, &Embedding::name);
    if (old == data.embeddings.end()) {
        data.embeddings.push_back(std::move(embedding));
        return;
    }
    Matrix<float>& added = embedding.coordinates;
    bool agree = added.columns() == old->coordinates.columns();
    for (int cell = 0; agree && cell < added.rows(); ++cell) {
        agree = std::isnan(added(cell, 0)) || std::isnan(old->coordinates(cell, 0)) ||
                std::ranges::equal(added.row(cell), old->coordinates.row(cell));
    }
    if (agree) {
        for (int cell = 0; cell < added.rows(); ++cell) {
            if (!std::isnan(added(cell, 0))) {
                std::ranges::copy(added.row(cell), old->coordinates.row(cell).begin());
            }
        }
        return;
    }
    std::swap(old->coordinates, added);
    embedding.name = freeName(data.embeddings, embedding.name + "_before");
    report.notes.push_back(fmt::format("There already was an embedding {}; the earlier one is now {}.",
                                       excerpt(old->name), excerpt(embedding.name)));
    data.embeddings.push_back(std::move(embedding));
}

} // namespace

AnnotationReport attachToSamples(Dataset& data, std::span<const std::string> samples, const std::filesystem::path& path,
                                 const ImportOptions& options, const Progress& progress) {
    progress.report("reading annotations", 0);
    const AnnotationFile file(path, progress);
    AnnotationReport report;
    report.file = fileName(path);
    const NamedCells cells{data.cellNames, samples};
    Join join = bestJoin(cells, file, options, progress);
    if (join.nameColumn < 0) {
        if (file.rows() != data.cellCount()) {
            throw Error(
                fmt::format("{} has no column of cell names, and its {} cannot be the {} in order. Add the names "
                            "as its first column; they look like {}.",
                            report.file, counted(file.rows(), "row"), counted(data.cellCount(), "cell"),
                            examplesOf(data.cellNames)));
        }
        if (!options.joinByOrder) {
            report.awaitsJoinByOrder = true;
            return report;
        }
        join.matching.rowOfCell = allIndices(data.cellCount());
        join.matching.matched = data.cellCount();
    } else if (join.matching.matched == 0 && join.matching.undecidedSamples.empty()) {
        throw Error(
            fmt::format("No cell of {} matches the counts. Its names look like {}, and those of the counts like "
                        "{}. Check that both come from the same samples.",
                        report.file, examplesOf(join.names), examplesOf(data.cellNames)));
    }
    reportMatches(cells, join, report);
    noteUnusedChoices(options, report);
    if (join.matching.matched == 0) {
        return report;
    }
    Dataset added = file.gather(join.matching.rowOfCell, join.nameColumn, report.notes, progress);
    if (added.cellColumns.empty() && added.embeddings.empty()) {
        report.notes.emplace_back("It has cell names and nothing else.");
    }
    for (Column& column : added.cellColumns) {
        addColumn(data, std::move(column), report);
    }
    for (Embedding& embedding : added.embeddings) {
        addEmbedding(data, std::move(embedding), report);
    }
    return report;
}

bool deservesALook(const AnnotationReport& annotation) {
    return annotation.awaitsJoinByOrder || !annotation.notes.empty() || annotation.tags.size() > 1 ||
           std::ranges::any_of(annotation.samples, [](const SampleMatch& sample) { return sample.unmatched > 0; });
}

AnnotationReport attachAnnotations(Dataset& data, const std::filesystem::path& file, const ImportOptions& options,
                                   const Progress& progress) {
    const Column* column = findNamed(data.cellColumns, sampleColumn);
    const auto samples =
        column != nullptr ? columnTexts(*column) : std::vector<std::string>(data.cellCount(), "all cells");
    return attachToSamples(data, samples, file, options, progress);
}

std::vector<std::string> readCellNames(const std::filesystem::path& file) {
    if (const FileKind kind = recogniseFile(file); kind != FileKind::Text && kind != FileKind::Folder) {
        throw Error(fmt::format("{} is not a list of cells. Give a text file with one name a line.", fileName(file)));
    }
    return parseNameList(TextBlocks(file).rest());
}

} // namespace veloscope
