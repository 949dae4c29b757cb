#include "core/project/sample_sheet.h"

#include "core/io/files/text.h"
#include "core/io/tables/records.h"
#include "core/preprocess/groups.h"

#include <fmt/core.h>

#include <algorithm>

namespace veloscope {
namespace {

using SheetRecords = std::vector<std::vector<std::string>>;

SheetRecords sheetRecords(std::string_view text, char delimiter) {
    SheetRecords records;
    RecordReader reader(text, delimiter);
    for (std::vector<std::string> fields; reader.next(fields);) {
        records.push_back(fields);
    }
    return records;
}

/// The place among sampleFields, or their number.
std::size_t fieldCalled(const std::string& heading) {
    return std::ranges::find(sampleFields, lowerCase(heading)) - sampleFields.begin();
}

SampleSheet::Row* rowCalled(SampleSheet& sheet, const std::string& sample) {
    const auto row = std::ranges::find(sheet.rows, sample, &SampleSheet::Row::sample);
    return row == sheet.rows.end() ? nullptr : &*row;
}

/// `fields` has the field of each column after the first.
void fillRows(SampleSheet& sheet, std::span<const std::vector<std::string>> records,
              std::span<const std::size_t> fields) {
    SampleSheet filled = sheet;
    std::vector<std::string> seen;
    for (const std::vector<std::string>& record : records) {
        SampleSheet::Row* row = rowCalled(filled, record[0]);
        if (row == nullptr) {
            auto known = mapped<std::string>(sheet.rows, &SampleSheet::Row::sample);
            throw Error(fmt::format("There is no sample called {}. The first column must name samples: {}.",
                                    excerpt(record[0]), listed(known)));
        }
        if (std::ranges::count(seen, record[0]) > 0) {
            throw Error(fmt::format("The sample {} has two rows. Keep one.", excerpt(record[0])));
        }
        seen.push_back(record[0]);
        for (std::size_t k = 0; k < std::min(fields.size(), record.size() - 1); ++k) {
            if (fields[k] < sampleFields.size()) {
                row->values[fields[k]] = record[k + 1];
            }
        }
    }
    sheet = std::move(filled);
}

} // namespace

std::string sampleColumnOf(const Dataset& data) {
    std::vector<const Column*> columns = columnsInRole(data, ColumnRole::Sample);
    const auto rank = [](const Column* column) {
        return column->name == "sample" ? 0 : fieldCalled(column->name) < sampleFields.size() ? 2 : 1;
    };
    return columns.empty() ? std::string() : std::ranges::min(columns, {}, rank)->name;
}

SampleSheet sampleSheetOf(const Dataset& data) {
    SampleSheet sheet{sampleColumnOf(data), {}};
    if (sheet.column.empty()) {
        throw Error("The cells have no column of samples. Open one file of counts for each sample, or attach a table "
                    "with a column \"sample\".");
    }
    const Column samples = groupsNamed(data, sheet.column);
    for (const CellSet& cells : cellsOfGroups(samples)) {
        SampleSheet::Row row{samples.categories[sheet.rows.size()], static_cast<int>(cells.size())};
        for (std::size_t field = 0; field < sampleFields.size(); ++field) {
            if (const Column* column = findNamed(data.cellColumns, sampleFields[field])) {
                const std::string first = column->text(cells[0]);
                const bool alike = std::ranges::all_of(cells, [&](int cell) { return column->text(cell) == first; });
                row.values[field] = alike ? first : severalValues;
            }
        }
        sheet.rows.push_back(std::move(row));
    }
    return sheet;
}

void fillByName(SampleSheet& sheet, std::string_view text) {
    for (const char delimiter : {'\t', ';', ','}) {
        const SheetRecords records = sheetRecords(text, delimiter);
        if (records.size() < 2) {
            continue;
        }
        std::vector<std::size_t> fields(records[0].size() - 1);
        std::transform(records[0].begin() + 1, records[0].end(), fields.begin(), fieldCalled);
        if (std::ranges::any_of(fields, [](std::size_t field) { return field < sampleFields.size(); })) {
            fillRows(sheet, std::span(records).subspan(1), fields);
            return;
        }
    }
    throw Error("A table of samples needs a heading and a row for each sample: its name first, then columns called "
                "condition, replicate or batch.");
}

void pasteInto(SampleSheet& sheet, std::string_view text, int row, int field) {
    const SheetRecords records = sheetRecords(text, '\t');
    if (records.empty()) {
        return;
    }
    if (records.back().size() > 1 && rowCalled(sheet, records.back()[0]) != nullptr) {
        if (rowCalled(sheet, records[0][0]) == nullptr) {
            fillByName(sheet, text);
        } else {
            fillRows(sheet, records, std::array<std::size_t, 3>{0, 1, 2});
        }
        return;
    }
    const std::size_t width = std::ranges::max(records, {}, &std::vector<std::string>::size).size();
    if (row + records.size() > sheet.rows.size() || field + width > sampleFields.size()) {
        throw Error(
            fmt::format("What was copied has {} and {}, which do not fit from here on. Choose another place, or "
                        "copy the samples' names as the first column.",
                        counted(std::ssize(records), "row"), counted(static_cast<std::int64_t>(width), "column")));
    }
    for (const std::vector<std::string>& record : records) {
        std::ranges::copy(record, sheet.rows[row++].values.begin() + field);
    }
}

void applySampleSheet(const SampleSheet& sheet, Dataset& data) {
    const SampleSheet before = sampleSheetOf(data);
    const Column samples = groupsNamed(data, before.column);
    for (std::size_t field = 0; field < sampleFields.size(); ++field) {
        const auto valueOf = [field](const SampleSheet::Row& row) { return row.values[field]; };
        if (std::ranges::equal(sheet.rows, before.rows, {}, valueOf, valueOf)) {
            continue;
        }
        const std::string name(sampleFields[field]);
        auto column = std::ranges::find(data.cellColumns, name, &Column::name);
        std::vector<std::string> labels(samples.codes.size());
        for (int cell = 0; cell < std::ssize(labels); ++cell) {
            if (const int sample = samples.codes[cell];
                sample >= 0 && sheet.rows.at(sample).values[field] != severalValues) {
                labels[cell] = trimmed(sheet.rows[sample].values[field]);
            } else if (column != data.cellColumns.end()) {
                labels[cell] = column->text(cell);
            }
        }
        (column == data.cellColumns.end() ? data.cellColumns.emplace_back() : *column) =
            categoricalColumn(name, labels);
    }
}

} // namespace veloscope
