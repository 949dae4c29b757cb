#include "core/io/tables/table.h"

#include "core/data/barcodes.h"
#include "core/data/limits.h"
#include "core/io/files/number_text.h"
#include "core/io/files/text.h"
#include "core/io/tables/columns.h"
#include "core/io/tables/records.h"
#include "core/io/tables/table_layout.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

namespace veloscope {
namespace {

constexpr double missingNumber = std::numeric_limits<double>::quiet_NaN();

/// Our exports, like many, put an apostrophe before text that a spreadsheet would take for a formula.
void removeGuard(std::string& field) {
    if (field.size() > 1 && field[0] == '\'' && std::string_view("=+-@").find(field[1]) != std::string_view::npos) {
        field.erase(0, 1);
    }
}

/// Nothing if a value is not a number under this mark.
std::optional<std::vector<double>> allNumbers(std::span<const std::string_view> fields, char decimalMark) {
    std::vector<double> numbers;
    for (const std::string_view field : fields) {
        const auto number = parseNumber(field, decimalMark);
        if (!number && !meansMissingNumber(field)) {
            return std::nullopt;
        }
        numbers.push_back(number.value_or(missingNumber));
    }
    return numbers;
}

std::optional<std::vector<double>> allBooleans(std::span<const std::string_view> fields) {
    std::vector<double> truths;
    for (const std::string_view field : fields) {
        const std::string word = lowerCase(field);
        const bool isTrue = word == "true" || word == "wahr" || word == "vrai";
        if (!isTrue && word != "false" && word != "falsch" && word != "faux" && !meansMissing(field)) {
            return std::nullopt;
        }
        truths.push_back(meansMissing(field) ? missingNumber : isTrue ? 1 : 0);
    }
    return truths;
}

/// "007" and a 20-digit identifier would not survive as numbers.
bool isCodeNotNumber(std::string_view field) {
    return field.size() > 1 && (field.front() == '0' || field.size() > 15) &&
           field.find_first_not_of("0123456789") == std::string_view::npos;
}

/// Scanpy numbers the parts of cluster 1 as "1,0", "1,1" … "1,10", and people as "1.1". They are labels, not fractions.
bool areSubclusters(std::string_view heading, std::span<const std::string_view> fields) {
    if (!mentionsAny(lowerCase(heading), {"cluster", "leiden", "louvain"})) {
        return false;
    }
    std::set<std::string_view> labels(fields.begin(), fields.end());
    std::erase_if(labels, meansMissing);
    const auto isNumbered = [](std::string_view label) {
        return label.find_first_not_of("0123456789.,") == std::string_view::npos;
    };
    // pandas writes whole clusters as "1.0" where one is missing.
    const auto isPart = [](std::string_view label) {
        const std::size_t mark = label.find_first_of(".,");
        return mark != std::string_view::npos && label.substr(mark + 1) != "0";
    };
    // A probability is never above 1.
    const auto isAboveOne = [](std::string_view label) {
        return parseNumber(label, label.find('.') == std::string_view::npos ? ',' : '.') > 1;
    };
    constexpr std::size_t mostClusters = 200;
    return labels.size() <= std::min(mostClusters, fields.size() / 2) && std::ranges::all_of(labels, isNumbered) &&
           std::ranges::any_of(labels, isPart) && std::ranges::any_of(labels, isAboveOne);
}

} // namespace

Table::Table(std::string_view text, const std::string& name, const Progress& progress, char delimiter) {
    requireMemory(4 * static_cast<double>(text.size()), "Reading " + name);
    TableLayout layout = findLayout(text, delimiter);
    header_ = std::move(layout.header);
    std::ranges::for_each(header_, removeGuard);
    delimiter_ = layout.delimiter;
    constexpr int mostColumns = 5000;
    if (columns() > mostColumns) {
        throw Error(fmt::format("{} has {}, too many for a table of labels. If it is a count matrix, give it together "
                                "with its partner and name them spliced and unspliced.",
                                name, counted(columns(), "column")));
    }
    RecordReader reader(layout.body, delimiter_, layout.bodyLine);
    for (std::vector<std::string> fields; reader.next(fields);) {
        progress.throwIfCancelled();
        if (reader.quoteLeftOpen()) {
            throw Error(fmt::format("Line {} of {} opens a quotation mark that is never closed. Close it or, if the "
                                    "file is cut short, copy it again.",
                                    reader.line(), name));
        }
        if (fields.front().starts_with('#') && fields.size() != header_.size()) {
            continue;
        }
        while (fields.size() > header_.size() && fields.back().empty()) {
            fields.pop_back();
        }
        if (fields.size() > header_.size()) {
            throw Error(fmt::format("Line {} of {} has {} where the other lines have {}. Put values that contain the "
                                    "separator in quotation marks.",
                                    reader.line(), name, counted(std::ssize(fields), "field"), columns()));
        }
        endsMidRow_ =
            fields.size() < header_.size() && reader.rest().empty() && text.back() != '\n' && text.back() != '\r';
        fields.resize(header_.size());
        std::ranges::for_each(fields, removeGuard);
        if (fields == header_) { // files that were pasted together
            continue;
        }
        if (rows() == maxCells) {
            throw Error(
                fmt::format("{} has more rows than Veloscope's limit of {} cells.", name, withCommas(maxCells)));
        }
        if (ends_.size() + fields.size() > ends_.capacity()) {
            requireMemory(16 * static_cast<double>(ends_.size()), "Reading " + name);
        }
        for (const std::string& field : fields) {
            ends_.push_back((fields_ += field).size());
        }
        lines_.push_back(reader.line());
    }
    if (rows() == 0) {
        throw Error(fmt::format("{} has no rows of data. Check that it is the right file, and whole.", name));
    }
    decimalMark_ = decimalMarkOfTable();
}

std::string_view Table::at(int row, int column) const {
    const std::size_t field = static_cast<std::size_t>(row) * header_.size() + column;
    const std::size_t start = field == 0 ? 0 : ends_[field - 1];
    return std::string_view(fields_).substr(start, ends_[field] - start);
}

char Table::decimalMarkOfTable() const {
    constexpr int mostRows = 1000;
    bool points = false;
    bool commas = false;
    for (int c = 0; c < columns(); ++c) {
        const auto fields = tabulate<std::string_view>(std::min(rows(), mostRows), [&](int row) { return at(row, c); });
        if (areSubclusters(header_[c], fields)) {
            continue;
        }
        const bool withPoint = allNumbers(fields, '.').has_value();
        const bool withComma = allNumbers(fields, ',').has_value();
        points |= withPoint && !withComma;
        commas |= withComma && !withPoint;
    }
    return points == commas ? '\0' : points ? '.' : ',';
}

Column Table::typedColumn(int column, std::span<const int> rows, std::vector<std::string>& notes) const {
    auto fields =
        mapped<std::string_view>(rows, [&](const int row) { return row < 0 ? std::string_view() : at(row, column); });
    Column result;
    result.name = header_[column];
    const bool codes = std::ranges::any_of(fields, isCodeNotNumber) || areSubclusters(result.name, fields);
    auto numbers = codes ? std::nullopt : allNumbers(fields, '.');
    const auto hasMark = [](std::string_view field) {
        return field.size() > 1 && field.find_first_of(".,") != std::string_view::npos;
    };
    const auto marked = std::ranges::find_if(fields, hasMark);
    char mark = '.';
    if (auto withComma = codes || marked == fields.end() ? std::nullopt : allNumbers(fields, ',')) {
        // "1,234" and "1.234" are numbers under both marks. The other columns decide, or else the delimiter.
        const bool showsComma = marked->find(',') != std::string_view::npos;
        mark = !numbers ? ',' : decimalMark_ != 0 ? decimalMark_ : showsComma && delimiter_ != ',' ? ',' : '.';
        if (numbers && decimalMark_ == 0 && (showsComma || delimiter_ == ';')) {
            notes.push_back(fmt::format("In {}, {} was read as {}. If that is wrong, save the table without thousands "
                                        "separators and with decimal points.",
                                        excerpt(result.name), excerpt(*marked),
                                        parseNumber(*marked, mark).value_or(0)));
        }
        if (mark == ',') {
            numbers = std::move(withComma);
        }
    }
    if (numbers && (std::ranges::any_of(fields, isNumber) || std::ranges::all_of(fields, meansMissing))) {
        result.numbers = std::move(*numbers);
        const bool whole =
            std::ranges::none_of(fields, [&](auto field) { return field.find(mark) != std::string_view::npos; }) &&
            std::ranges::all_of(result.numbers, [](double value) {
                return std::isnan(value) || (std::abs(value) < 1e15 && value == std::floor(value));
            });
        result.kind = whole ? Column::Kind::Integer : Column::Kind::Real;
        return result;
    }
    if (auto truths = allBooleans(fields)) {
        result.numbers = std::move(*truths);
        result.kind = Column::Kind::Boolean;
        return result;
    }
    std::vector<std::string> texts;
    texts.reserve(fields.size());
    for (const std::string_view field : fields) {
        texts.emplace_back(meansMissing(field) ? std::string_view() : field);
    }
    result = textColumn(result.name, texts);
    // A few words among many different numbers are slips; among a few, they are labels like "doublet".
    constexpr int mostNumberedGroups = 20;
    const char usual = decimalMark_ != 0 ? decimalMark_
                       : delimiter_ == ';' && marked != fields.end() && marked->find(',') != std::string_view::npos
                           ? ','
                           : '.';
    const auto isUsual = [&](std::string_view field) { return parseNumber(field, usual).has_value(); };
    const auto numeric = std::ranges::count_if(result.categories, isUsual);
    const auto isSlip = [&](std::string_view field) { return !meansMissingNumber(field) && !isUsual(field); };
    const auto slips = std::ranges::count_if(fields, isSlip);
    if (codes || numeric <= mostNumberedGroups || slips == 0 || 10 * slips > numeric) {
        return result;
    }
    const auto slip = std::ranges::find_if(fields, isSlip);
    notes.push_back(fmt::format("In {}, what is not a number counts as missing: {}, such as {} on line {}.",
                                excerpt(result.name), counted(slips, "value"), excerpt(*slip),
                                lines_[rows[slip - fields.begin()]]));
    result = realColumn(result.name, {});
    for (const std::string_view field : fields) {
        result.numbers.push_back(parseNumber(field, usual).value_or(missingNumber));
    }
    return result;
}

std::vector<std::string> parseNameList(std::string_view text) {
    const TableLayout layout = findLayout(text);
    // A name may contain spaces, so they separate only what R has quoted.
    const bool spaced = layout.delimiter == ' ' && !trimmed(text).starts_with('"');
    RecordReader reader(text, spaced ? '\t' : layout.delimiter);
    std::vector<std::string> names;
    bool numbered = false;
    for (std::vector<std::string> fields; reader.next(fields);) {
        // R's write.csv numbers the rows of a vector, under the header "","x".
        numbered |=
            names.empty() && (fields == std::vector<std::string>{"", "x"} || fields == std::vector<std::string>{"x"});
        std::string& name = numbered && fields.size() == 2 ? fields[1] : fields[0];
        if (!name.empty() && !name.starts_with('#') &&
            !(names.empty() && (isNameHeading(name) || name.starts_with("sep=")))) {
            removeGuard(name);
            names.push_back(std::move(name));
        }
    }
    // Above barcodes, whatever is no barcode is a title or a heading.
    const auto firstBarcode = std::ranges::find_if(names, hasBarcode);
    if (firstBarcode != names.end() && firstBarcode - names.begin() <= 3 &&
        std::all_of(firstBarcode, names.end(), hasBarcode)) {
        names.erase(names.begin(), firstBarcode);
    }
    return names;
}

} // namespace veloscope
