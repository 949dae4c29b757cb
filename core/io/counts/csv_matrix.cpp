#include "core/io/counts/csv_matrix.h"

#include "core/data/limits.h"
#include "core/data/sparse_edit.h"
#include "core/io/files/number_text.h"
#include "core/io/files/text.h"
#include "core/io/tables/barcodes.h"
#include "core/io/tables/records.h"
#include "core/io/tables/table_layout.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <set>

namespace veloscope {
namespace {

std::optional<double> parseCount(const std::string& field, char delimiter) {
    if (field.size() == 1 && field[0] >= '0' && field[0] <= '9') {
        return field[0] - '0';
    }
    // Where commas do not separate the fields, one inside a number is a decimal mark.
    const char likely = delimiter != ',' && field.find('.') == std::string::npos ? ',' : '.';
    if (const auto number = parseNumber(field, likely)) {
        return number;
    }
    if (meansMissingNumber(field)) {
        return std::numeric_limits<double>::quiet_NaN();
    }
    return parseNumber(field, likely == ',' ? '.' : ',');
}

/// Where commas do not separate the fields, "1,234" and "1.234" may be fractions or thousands. They are thousands
/// if the matrix has no other fraction, and most of its counts are written without a mark.
class DoubtfulCounts {
public:
    /// `place` is the value's among those that are not zero.
    void see(std::string_view field, std::size_t place) {
        if (hasFractions_ || field.size() < 3 || field.find_first_of(".,") == std::string_view::npos) {
            return;
        }
        const auto withPoint = parseNumber(field, '.');
        const auto withComma = parseNumber(field, ',');
        if (withPoint && withComma) {
            asThousands_.emplace_back(place, static_cast<float>(std::max(*withPoint, *withComma)));
        } else {
            hasFractions_ = std::max(withPoint, withComma) < 1000;
        }
    }

    /// Whether any value was changed.
    bool settle(std::vector<float>& values) const {
        if (hasFractions_ || asThousands_.empty() || 2 * asThousands_.size() > values.size()) {
            return false;
        }
        for (const auto& [place, value] : asThousands_) {
            values[place] = value;
        }
        return true;
    }

private:
    bool hasFractions_ = false;
    std::vector<std::pair<std::size_t, float>> asThousands_;
};

/// Above 0 for names like those of cells, below for names like those of genes.
int cellLikeness(const std::vector<std::string>& names) {
    const auto most = [&](auto test) { return 2 * std::ranges::count_if(names, test) > std::ssize(names); };
    if (most(hasBarcode) ||
        most([](const std::string& name) { return lowerCase(name).find("cell") != std::string::npos; })) {
        return 2;
    }
    if (most([](const std::string& name) { return name.starts_with("ENS") || lowerCase(name).starts_with("gene"); })) {
        return -2;
    }
    // Gene symbols start with every letter; wells and sample names with a few.
    constexpr std::size_t rowsOfPlate = 16;
    std::set<std::string> initials;
    for (const std::string& name : names) {
        initials.insert(lowerCase(name.substr(0, 1)));
    }
    return initials.size() > rowsOfPlate ? -1 : 0;
}

} // namespace

NamedMatrix readCsvMatrix(TextBlocks text, const Progress& progress) {
    const TableLayout layout = findLayout(text.next());
    const std::string& name = text.name();
    std::vector<std::string> header = layout.header;
    while (!header.empty() && header.back().empty()) {
        header.pop_back();
    }
    const auto refuseNameless = [&] {
        throw Error(fmt::format("{} needs the names of the cells and genes in its first row and first column.", name));
    };
    if (header.size() < 2) {
        refuseNameless();
    }
    NamedMatrix matrix;
    matrix.corner = header.front();
    matrix.columnNames.assign(header.begin() + 1, header.end());
    matrix.values.columns = static_cast<int>(matrix.columnNames.size());
    std::vector<std::string> fields;
    DoubtfulCounts doubtful;
    std::int64_t line = layout.bodyLine;
    for (std::string_view block = layout.body; !block.empty(); block = text.next()) {
        progress.report("reading counts", text.shareRead());
        Counts band;
        band.columns = matrix.values.columns;
        RecordReader reader(block, layout.delimiter, line);
        while (reader.next(fields)) {
            while (fields.size() > header.size() && fields.back().empty()) {
                fields.pop_back();
            }
            if (fields.size() != header.size() && fields.front().starts_with('#')) {
                continue;
            }
            if (fields.size() != header.size()) {
                throw Error(fmt::format(
                    "Line {} of {} has {} where the header has {}. If the file is cut short, copy it again.",
                    reader.line(), name, counted(std::ssize(fields), "field"), withCommas(std::ssize(header))));
            }
            for (int column = 0; column < band.columns; ++column) {
                const auto value = parseCount(fields[column + 1], layout.delimiter);
                if (!value) {
                    throw Error(fmt::format("Line {} of {} has {} under {}, where a count should be. Only the first "
                                            "row and the first column may hold names.",
                                            reader.line(), name, excerpt(fields[column + 1]),
                                            excerpt(matrix.columnNames[column])));
                }
                if (*value != 0) {
                    if (layout.delimiter != ',') {
                        doubtful.see(fields[column + 1], matrix.values.values.size() + band.values.size());
                    }
                    band.append(column, static_cast<float>(*value));
                }
            }
            band.endRow();
            matrix.rowNames.push_back(fields.front());
        }
        line = reader.nextLine();
        if (std::ssize(matrix.rowNames) > maxCells) {
            throw Error(
                fmt::format("{} has more rows than Veloscope's limit of {} cells.", name, withCommas(maxCells)));
        }
        const double expectedRows = static_cast<double>(matrix.rowNames.size()) / std::max(text.shareRead(), 0.01);
        appendRows(matrix.values, band, static_cast<int>(expectedRows), "Reading " + name);
    }
    if (matrix.rowNames.empty()) {
        throw Error(fmt::format("{} has no rows of data. Check that it is the right file, and whole.", name));
    }
    // Numbers that repeat are the first column of counts.
    if (std::ranges::all_of(matrix.rowNames, isNumber) &&
        std::set(matrix.rowNames.begin(), matrix.rowNames.end()).size() < matrix.rowNames.size()) {
        refuseNameless();
    }
    matrix.thousandsAssumed = doubtful.settle(matrix.values.values);
    return matrix;
}

int rowsLookLikeCells(const NamedMatrix& matrix) {
    if (const int evidence = cellLikeness(matrix.rowNames) - cellLikeness(matrix.columnNames); evidence != 0) {
        return evidence;
    }
    const std::string corner = lowerCase(matrix.corner);
    if (corner.starts_with("cell") || corner.starts_with("barcode")) {
        return 1;
    }
    return corner.starts_with("gene") || corner.starts_with("symbol") || corner.starts_with("feature") ? -1 : 0;
}

} // namespace veloscope
