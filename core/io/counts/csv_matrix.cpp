#include "core/io/counts/csv_matrix.h"

#include "core/data/barcodes.h"
#include "core/data/limits.h"
#include "core/data/name_lists.h"
#include "core/data/sparse_edit.h"
#include "core/io/files/number_text.h"
#include "core/io/files/text.h"
#include "core/io/tables/columns.h"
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

/// Which columns hold counts. The others are the names, text, or numbers about genes as featureCounts adds them.
std::vector<bool> countColumns(const TableLayout& layout, std::span<const std::string> header) {
    constexpr int rowsLookedAt = 20;
    std::vector<int> textOverNumbers(header.size());
    RecordReader reader(layout.body, layout.delimiter);
    std::vector<std::string> fields;
    for (int row = 0; row < rowsLookedAt && reader.next(fields); ++row) {
        for (std::size_t c = 1; c < std::min(fields.size(), header.size()); ++c) {
            textOverNumbers[c] += meansMissingNumber(fields[c]) ? 0 : parseCount(fields[c], layout.delimiter) ? -1 : 1;
        }
    }
    static const std::set<std::string> aboutGenes{"chr",    "chromosome", "start",   "end",       "strand", "length",
                                                  "entrez", "entrezid",   "gene_id", "gene_name", "symbol"};
    std::vector<bool> holdsCounts(header.size());
    for (std::size_t c = 1; c < header.size(); ++c) {
        holdsCounts[c] = textOverNumbers[c] <= 0 && !aboutGenes.contains(lowerCase(header[c]));
    }
    // A table with more text than numbers is no matrix, and is refused at its first word.
    if (2 * std::ranges::count(holdsCounts, true) + 1 < std::ssize(header) &&
        std::ranges::count(holdsCounts, true) < 10) {
        std::fill(holdsCounts.begin() + 1, holdsCounts.end(), true);
    }
    return holdsCounts;
}

/// Takes the columns that hold no counts. R and pandas may have put row numbers before the names.
void describeRows(CsvMatrix& matrix, std::span<const std::string> header, const std::vector<bool>& holdsCounts,
                  std::vector<std::vector<std::string>>& texts) {
    matrix.rowNames = std::move(texts[0]);
    for (std::size_t c = 1; c < header.size(); ++c) {
        if (holdsCounts[c]) {
            continue;
        }
        if (areRowNumbers(matrix.rowNames)) {
            matrix.corner = header[c];
            matrix.rowNames = std::move(texts[c]);
        } else {
            std::ranges::replace_if(texts[c], meansMissing, std::string());
            matrix.aboutRows.push_back(
                textColumn(freeName(matrix.aboutRows, header[c].empty() ? "V1" : header[c]), texts[c]));
        }
    }
}

} // namespace

CsvMatrix readCsvMatrix(TextBlocks text, const Progress& progress) {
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
    const std::vector<bool> holdsCounts = countColumns(layout, header);
    std::vector<std::vector<std::string>> texts(header.size());
    CsvMatrix matrix;
    matrix.corner = header.front();
    for (std::size_t c = 0; c < header.size(); ++c) {
        if (holdsCounts[c]) {
            matrix.columnNames.push_back(header[c]);
        }
    }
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
            int column = -1;
            for (std::size_t c = 0; c < header.size(); ++c) {
                if (!holdsCounts[c]) {
                    texts[c].push_back(fields[c]);
                    continue;
                }
                ++column;
                const auto value = parseCount(fields[c], layout.delimiter);
                if (!value) {
                    throw Error(fmt::format("Line {} of {} has {} under {}, where a count should be. Correct it, or "
                                            "remove the column if it holds no counts.",
                                            reader.line(), name, excerpt(fields[c]), excerpt(header[c])));
                }
                if (*value != 0) {
                    if (layout.delimiter != ',') {
                        doubtful.see(fields[c], matrix.values.values.size() + band.values.size());
                    }
                    band.append(column, static_cast<float>(*value));
                }
            }
            band.endRow();
        }
        line = reader.nextLine();
        if (std::ssize(texts[0]) > maxCells) {
            throw Error(
                fmt::format("{} has more rows than Veloscope's limit of {} cells.", name, withCommas(maxCells)));
        }
        const double expectedRows = static_cast<double>(texts[0].size()) / std::max(text.shareRead(), 0.01);
        appendRows(matrix.values, band, static_cast<int>(expectedRows), "Reading " + name);
    }
    describeRows(matrix, header, holdsCounts, texts);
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

int rowsLookLikeCells(const CsvMatrix& matrix) {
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
