#include "core/io/import/annotation_file.h"

#include "core/data/name_lists.h"
#include "core/io/counts/h5ad_reader.h"
#include "core/io/counts/loom_reader.h"
#include "core/io/files/number_text.h"
#include "core/io/files/text.h"
#include "core/io/files/text_file.h"
#include "core/io/import/file_kind.h"
#include "core/io/tables/barcodes.h"
#include "core/io/tables/columns.h"
#include "core/io/tables/coordinate_columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <unordered_map>
#include <unordered_set>

namespace veloscope {

AnnotationFile::AnnotationFile(const std::filesystem::path& file, const Progress& progress)
    : stem_(pathText(file.stem())) {
    switch (recogniseFile(file)) {
    case FileKind::H5ad:
        cells_ = readCellAnnotations(Hdf5Node::openFile(file), progress);
        break;
    case FileKind::Loom:
        cells_ = readLoomCells(Hdf5Node::openFile(file), progress);
        break;
    case FileKind::Text: {
        TextBlocks text(file);
        table_.emplace(text.rest(progress), text.name(), progress);
        guessedCodePage_ = text.guessedCodePage();
        break;
    }
    default:
        throw Error(
            fmt::format("{} cannot supply labels or embeddings. Give a CSV, a TSV or an h5ad file.", fileName(file)));
    }
}

int AnnotationFile::rows() const { return table_ ? table_->rows() : cells_.cellCount(); }

int AnnotationFile::columns() const {
    return table_ ? table_->columns() : static_cast<int>(cells_.cellColumns.size()) + 1;
}

std::string AnnotationFile::heading(int column) const {
    return table_ ? table_->heading(column) : column == 0 ? std::string() : cells_.cellColumns[column - 1].name;
}

std::string AnnotationFile::at(int row, int column) const {
    if (table_) {
        return std::string(table_->at(row, column));
    }
    return column == 0 ? cells_.cellNames[row] : cells_.cellColumns[column - 1].text(row);
}

std::vector<std::string> AnnotationFile::texts(int column) const {
    std::vector<std::string> values(rows());
    for (int row = 0; row < rows(); ++row) {
        values[row] = at(row, column);
    }
    return values;
}

std::vector<std::string> AnnotationFile::names(int column) const {
    std::vector<std::string> values = texts(column);
    std::unordered_map<std::string_view, int> firstRow(table_ ? rows() : 0);
    for (int row = 0; table_ && row < rows(); ++row) {
        const int first = firstRow.emplace(table_->at(row, column), row).first->second;
        bool repeats = first != row;
        for (int c = 0; repeats && c < columns(); ++c) {
            repeats = table_->at(row, c) == table_->at(first, c);
        }
        if (repeats) {
            values[row].clear();
        }
    }
    return values;
}

std::vector<int> AnnotationFile::nameColumns(std::span<const std::string> cellNames) const {
    constexpr int rowsLookedAt = 300;
    constexpr std::size_t mostCandidates = 4;
    const std::unordered_set<std::string_view> known(cellNames.begin(), cellNames.end());
    std::vector<int> likely;
    std::vector<int> possible;
    for (int column = 0; column < columns(); ++column) {
        std::unordered_set<std::string> values;
        int seen = 0;
        for (int row = 0; row < rows(); row += rows() / rowsLookedAt + 1, ++seen) {
            values.insert(at(row, column));
        }
        const auto count = [&](auto test) { return std::ranges::count_if(values, test); };
        const auto isKnown = [&](const std::string& value) { return known.contains(value); };
        if (2 * count(hasBarcode) > std::ssize(values)) {
            likely.push_back(column);
        } else if (2 * count(isNumber) > std::ssize(values)) {
            // R's row numbers start at 1 and would pass for Python's, one cell off: all must be names.
            if (column == 0 && std::ssize(values) == seen && std::ranges::all_of(texts(column), isKnown)) {
                possible.push_back(column);
            }
        } else if (count(isKnown) > 0) {
            likely.push_back(column);
        } else if (2 * std::ssize(values) > seen || (column == 0 && heading(0).empty() && std::ssize(values) > 50)) {
            possible.push_back(column);
        }
    }
    likely.insert(likely.end(), possible.begin(), possible.end());
    likely.resize(std::min(likely.size(), mostCandidates));
    return likely;
}

std::vector<int> AnnotationFile::sampleColumns() const {
    std::vector<int> found;
    for (int column = 0; column < columns() && found.size() < 3; ++column) {
        const std::string name = lowerCase(heading(column));
        if (name.starts_with("sample") || name.starts_with("library") || name.starts_with("plate") || name == "batch" ||
            name == "orig.ident" || name == "orig_ident") {
            found.push_back(column);
        }
    }
    return found;
}

Dataset AnnotationFile::gather(std::span<const int> rows, int nameColumn, std::vector<std::string>& notes,
                               const Progress& progress) const {
    if (guessedCodePage_) {
        notes.emplace_back("It is not Unicode, and was read as Western European text (Windows-1252). If labels look "
                           "garbled, save it as CSV UTF-8.");
    }
    if (table_ && table_->endsMidRow()) {
        notes.emplace_back("It ends in the middle of a row, so it is probably cut short. If so, copy it again.");
    }
    Dataset added;
    for (int c = table_ ? 0 : 1; c < columns(); ++c) {
        progress.report("reading annotations", static_cast<double>(c) / columns());
        const std::string name = heading(c);
        const bool unnamed = name.empty() || name.starts_with("Unnamed: ");
        // Another analysis's cell totals must not stand in for those of the counts.
        if (c == nameColumn || name == "_index" || name.starts_with("initial_size") ||
            (unnamed && areRowNumbers(texts(c)))) {
            continue;
        }
        Column column = table_ ? table_->typedColumn(c, rows, notes) : gatherRows(cells_.cellColumns[c - 1], rows);
        if (unnamed && isAllMissing(column)) {
            continue;
        }
        // R's names for columns without any, which also makes coordinates of them.
        column.name = unnamed ? "V" + std::to_string(added.cellColumns.size() + 1) : name;
        std::ranges::replace(column.name, '\n', ' ');
        column.name = freeName(added.cellColumns, column.name);
        added.cellColumns.push_back(std::move(column));
    }
    if (table_) {
        added.embeddings = takeEmbeddings(added.cellColumns, stem_);
        if (added.cellColumns.size() == 1 && (added.cellColumns[0].name == "V1" || added.cellColumns[0].name == "x")) {
            added.cellColumns[0].name = stem_;
        }
    }
    for (Column& column : added.cellColumns) {
        recogniseCategories(column);
    }
    for (const Embedding& embedding : cells_.embeddings) {
        Matrix<float> coordinates(static_cast<int>(rows.size()), embedding.coordinates.columns(),
                                  std::numeric_limits<float>::quiet_NaN());
        for (int cell = 0; cell < coordinates.rows(); ++cell) {
            if (rows[cell] >= 0) {
                std::ranges::copy(embedding.coordinates.row(rows[cell]), coordinates.row(cell).begin());
            }
        }
        added.embeddings.push_back({embedding.name, std::move(coordinates)});
    }
    return added;
}

} // namespace veloscope
