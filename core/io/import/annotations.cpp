#include "core/io/import/annotations.h"

#include "core/io/counts/sample.h"
#include "core/io/files/text.h"
#include "core/io/import/cell_lists.h"
#include "core/io/import/coverage.h"
#include "core/io/import/likeness.h"
#include "core/io/import/table_join.h"
#include "core/io/tables/columns.h"
#include "core/preprocess/annotations.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

constexpr std::size_t examplesShown = 3;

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
        report.notes.push_back(fmt::format("Names alone cannot tell which rows belong to {}. Choose the prefix or "
                                           "suffix of each sample (--sample-tag); the file has: {}.",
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

/// A column that both sides have, with the same values in other rows; empty if there is none.
std::string reorderedColumn(const Dataset& data, const Dataset& added) {
    for (const Column& column : added.cellColumns) {
        const Column* own = findNamed(data.cellColumns, column.name);
        std::vector<std::string> before = own == nullptr ? std::vector<std::string>() : columnTexts(*own);
        std::vector<std::string> after = columnTexts(column);
        const bool differ = before != after;
        std::ranges::sort(before);
        std::ranges::sort(after);
        if (differ && before == after) {
            return column.name;
        }
    }
    return {};
}

/// Whether it has cell types or coordinates, and nothing in it has to do with the counts. Other labels, such as a
/// cell's donor, need not.
bool looksShuffled(const Dataset& data, const Dataset& added, const Progress& progress) {
    const auto namesStates = [](const Column& column) {
        return !column.isNumeric() && mentionsAny(lowerCase(column.name), {"type", "stage", "state", "fate"});
    };
    if (added.embeddings.empty() && clusterColumn(added) == nullptr &&
        std::ranges::none_of(added.cellColumns, namesStates)) {
        return false;
    }
    const Likeness likeness(data.spliced, std::vector(data.cellCount(), 0), progress);
    std::vector<bool> unrelated;
    for (const Column& column : added.cellColumns) {
        if (column.kind == Column::Kind::Categorical && column.categories.size() > 1) {
            unrelated.push_back(likeness.isUnrelated(column));
        }
    }
    for (const Embedding& embedding : added.embeddings) {
        unrelated.push_back(likeness.isUnrelated(embedding.coordinates));
    }
    return !unrelated.empty() && std::ranges::count(unrelated, false) == 0;
}

/// For a file without names. False if it is to wait for the user's word.
bool joinByOrder(const Dataset& data, const AnnotationFile& file, const ImportOptions& options, Join& join,
                 AnnotationReport& report, const Progress& progress) {
    if (file.rows() != data.cellCount()) {
        throw Error(fmt::format("{} has no column of cell names, and its {} cannot be the {} in order. Add the names "
                                "as its first column; they look like {}.",
                                report.file, counted(file.rows(), "row"), counted(data.cellCount(), "cell"),
                                examplesOf(data.cellNames)));
    }
    join.matching.rowOfCell = allIndices(data.cellCount());
    join.matching.matched = data.cellCount();
    std::vector<std::string> ignored;
    Dataset added = file.gather(join.matching.rowOfCell, -1, ignored, progress);
    added.cellNames = data.cellNames;
    if (const std::string column = reorderedColumn(data, added); !column.empty()) {
        throw Error(fmt::format("{} has no cell names, and its column {} shows that its rows are not in the cells' "
                                "order. Save it again with the cells' names in a column.",
                                report.file, excerpt(column)));
    }
    report.looksShuffled = looksShuffled(data, added, progress);
    report.awaitsJoinByOrder = !options.joinByOrder && (!join.numberedAlike || report.looksShuffled);
    if (report.looksShuffled) {
        report.notes.emplace_back("In this order its values have nothing to do with the counts, as if its rows had "
                                  "been sorted. Save it again with the cells' names in a column.");
    } else if (join.numberedAlike && !options.joinByOrder) {
        report.notes.emplace_back("It was joined by its row numbers, which is right only if it was never sorted.");
    }
    return !report.awaitsJoinByOrder;
}

AnnotationReport attachOne(Dataset& data, std::span<const std::string> samples, const AnnotationFile& file,
                           const ImportOptions& options, Coverage& coverage, const Progress& progress) {
    AnnotationReport report;
    report.file = file.name();
    report.codePage = file.codePage();
    Join join = joinByNames(data, samples, file, options, progress);
    if (join.nameColumn < 0 && !joinByOrder(data, file, options, join, report, progress)) {
        return report;
    }
    reportMatches({data.cellNames, samples}, join, report);
    noteUnusedChoices(options, report);
    if (join.matching.matched == 0) {
        return report;
    }
    Dataset added = file.gather(join.matching.rowOfCell, join.nameColumn, report.notes, progress);
    if (added.cellColumns.empty() && added.embeddings.empty() && !options.keepListed) {
        report.notes.emplace_back("It has cell names and nothing else.");
    }
    coverage.add(data, added, join.matching.rowOfCell, file.stem());
    for (Column& column : added.cellColumns) {
        addColumn(data, std::move(column), report);
    }
    for (Embedding& embedding : added.embeddings) {
        addEmbedding(data, std::move(embedding), report);
    }
    return report;
}

/// Of a file's sheets or objects, those that describe these cells; there must be one.
void attachFile(Dataset& data, std::span<const std::string> samples, const std::filesystem::path& path,
                const ImportOptions& options, Coverage& coverage, ImportReport& report, const Progress& progress) {
    progress.report("reading annotations", 0);
    const std::size_t before = report.annotations.size();
    std::vector<std::string> passedOver;
    std::vector<std::string> reasons;
    for (const AnnotationFile& file : AnnotationFile::read(path, options.encoding, progress)) {
        try {
            report.annotations.push_back(attachOne(data, samples, file, options, coverage, progress));
        } catch (const Error& error) {
            passedOver.push_back(file.stem());
            reasons.emplace_back(error.what());
        }
    }
    if (report.annotations.size() == before) {
        throw Error(reasons.front());
    }
    if (!passedOver.empty()) {
        report.annotations.back().notes.push_back(
            fmt::format("Not attached from {}: {}. {}", fileName(path), listed(passedOver), reasons.front()));
    }
}

bool deservesALook(const AnnotationReport& annotation) {
    return annotation.awaitsJoinByOrder || !annotation.notes.empty() || annotation.tags.size() > 1 ||
           std::ranges::any_of(annotation.samples, [](const SampleMatch& sample) { return sample.unmatched > 0; });
}

} // namespace

void attachToSamples(Dataset& data, std::span<const std::string> samples, std::span<const std::filesystem::path> files,
                     std::size_t givenAsCounts, const ImportOptions& options, ImportReport& report,
                     const Progress& progress) {
    Coverage coverage(samples);
    const auto before = std::ssize(report.annotations);
    for (std::size_t place = 0; place < files.size(); ++place) {
        try {
            attachFile(data, samples, files[place], options, coverage, report, progress);
        } catch (const Error& error) {
            if (place >= givenAsCounts) {
                throw;
            }
            throw Error(fmt::format("{} has no unspliced layer, so it was taken for annotations. {}",
                                    fileName(files[place]), error.what()));
        }
    }
    const std::size_t warnings = report.warnings.size();
    coverage.settle(data, options, report, progress);
    report.needsDecision |= report.warnings.size() > warnings ||
                            std::any_of(report.annotations.begin() + before, report.annotations.end(), deservesALook);
}

void attachAnnotations(Dataset& data, std::span<const std::filesystem::path> files, const ImportOptions& options,
                       ImportReport& report, const Progress& progress) {
    attachToSamples(data, samplesOfCells(data), files, 0, options, report, progress);
}

} // namespace veloscope
