#include "core/io/import/annotation_file.h"

#include "core/data/name_lists.h"
#include "core/io/counts/h5ad_reader.h"
#include "core/io/counts/loom_reader.h"
#include "core/io/counts/r_reader.h"
#include "core/io/files/text.h"
#include "core/io/files/text_file.h"
#include "core/io/import/file_kind.h"
#include "core/io/tables/columns.h"
#include "core/io/tables/coordinate_columns.h"
#include "core/io/tables/workbook.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

namespace veloscope {

std::vector<AnnotationFile> AnnotationFile::read(const std::filesystem::path& file, const std::string& encoding,
                                                 const Progress& progress) {
    std::vector<AnnotationFile> parts;
    const auto add = [&](const std::string& name, std::size_t count) -> AnnotationFile& {
        AnnotationFile& part = parts.emplace_back();
        part.name_ = count > 1 ? fmt::format("{} in {}", name, fileName(file)) : fileName(file);
        part.stem_ = count > 1 ? name : pathText(file.stem());
        return part;
    };
    switch (recogniseFile(file)) {
    case FileKind::H5ad:
        add("", 1).cells_ = readCellAnnotations(Hdf5Node::openFile(file), progress);
        break;
    case FileKind::Loom:
        add("", 1).cells_ = readLoomCells(Hdf5Node::openFile(file), progress);
        break;
    case FileKind::RData: {
        std::vector<RAnnotations> objects = readRAnnotations(file, progress);
        for (RAnnotations& object : objects) {
            add(object.name, objects.size()).cells_ = std::move(object.cells);
        }
        break;
    }
    case FileKind::Workbook: {
        const std::vector<Sheet> sheets = readWorkbook(file, progress);
        for (const Sheet& sheet : sheets) {
            AnnotationFile& part = add(sheet.name, sheets.size());
            try {
                part.table_.emplace(sheet.csv, part.name_, progress, ',');
            } catch (const Error&) {
                parts.pop_back(); // a sheet with just a title or a remark
                if (parts.empty() && &sheet == &sheets.back()) {
                    throw;
                }
            }
        }
        break;
    }
    case FileKind::Text: {
        TextBlocks text(file, TextBlocks::Encoding{encoding});
        add("", 1).table_.emplace(text.rest(progress), text.name(), progress);
        parts.back().codePage_ = text.codePage();
        break;
    }
    default:
        throw Error(fmt::format("{} cannot supply labels or embeddings. Give a table, an h5ad, a loom or an R object.",
                                fileName(file)));
    }
    return parts;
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
    return tabulate<std::string>(rows(), [&](int row) { return at(row, column); });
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

Dataset AnnotationFile::gather(std::span<const int> rows, int nameColumn, std::vector<std::string>& notes,
                               const Progress& progress) const {
    if (!codePage_.empty()) {
        notes.push_back(fmt::format("It is not Unicode, and was read as {}. If labels look garbled, choose another "
                                    "encoding (--encoding) or save it as CSV UTF-8.",
                                    codePage_));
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
        settleLabels(column, notes);
    }
    for (const Embedding& embedding : cells_.embeddings) {
        added.embeddings.push_back({embedding.name, gatherRows(embedding.coordinates, rows)});
    }
    return added;
}

} // namespace veloscope
