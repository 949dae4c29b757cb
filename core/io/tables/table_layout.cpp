#include "core/io/tables/table_layout.h"

#include "core/data/barcodes.h"
#include "core/io/files/number_text.h"
#include "core/io/files/text.h"
#include "core/io/files/text_file.h"
#include "core/io/tables/records.h"

#include <algorithm>
#include <map>
#include <span>

namespace veloscope {
namespace {

struct TrialRecord {
    std::vector<std::string> fields;
    std::string_view from; ///< the text from this record on
    std::int64_t fromLine = 0;
    std::int64_t line = 0; ///< after any blank ones
    bool clean = true;
};

std::vector<TrialRecord> firstRecords(std::string_view text, char delimiter, std::int64_t line) {
    constexpr std::size_t mostRecords = 200;
    constexpr std::size_t mostFields = 200'000;
    RecordReader reader(text, delimiter, line);
    std::vector<TrialRecord> records;
    std::size_t fields = 0;
    while (records.size() < mostRecords && (fields < mostFields || records.size() < 4)) {
        TrialRecord record{{}, reader.rest(), reader.nextLine()};
        if (!reader.next(record.fields)) {
            break;
        }
        record.line = reader.line();
        record.clean = !reader.strayQuote() && !reader.quoteLeftOpen();
        fields += record.fields.size();
        records.push_back(std::move(record));
    }
    return records;
}

bool isComment(const TrialRecord& record) { return record.fields.front().starts_with('#'); }

/// The most frequent number of fields; among equals the last, since titles come first.
std::size_t usualWidth(std::span<const TrialRecord> records) {
    std::map<std::size_t, int> frequency;
    std::size_t usual = 0;
    for (const TrialRecord& record : records) {
        if (!isComment(record) && ++frequency[record.fields.size()] >= frequency[usual]) {
            usual = record.fields.size();
        }
    }
    return usual;
}

/// How well a delimiter makes a rectangle of the text, from 0 to 1.
double regularity(std::span<const TrialRecord> records) {
    const std::size_t width = usualWidth(records);
    if (width < 2) {
        return 0;
    }
    double regular = 0;
    for (const TrialRecord& record : records) {
        const bool oneShort = record.fields.size() + 1 == width && width > 2;
        regular += !record.clean ? 0 : record.fields.size() == width ? 1 : oneShort ? 0.5 : 0;
    }
    return regular / static_cast<double>(records.size());
}

char findDelimiter(std::string_view text) {
    // Among equals the earlier wins: a table with semicolons may have a decimal comma in every row.
    char best = '\t';
    double bestScore = 0;
    for (const char delimiter : {'\t', ';', ',', '|', ' '}) {
        const double score = regularity(firstRecords(text, delimiter, 1));
        if (score > bestScore && (delimiter != ' ' || (bestScore < 0.3 && score > 0.6))) {
            best = delimiter;
            bestScore = score;
        }
    }
    return best;
}

/// What the values of a column have in common and its heading would not.
enum class Pattern : std::uint8_t { Number, Barcode, HasDigit, None };

bool fitsPattern(std::string_view field, Pattern pattern) {
    return pattern == Pattern::Number    ? isNumber(field)
           : pattern == Pattern::Barcode ? hasBarcode(field)
                                         : field.find_first_of("0123456789") != std::string_view::npos;
}

std::vector<Pattern> columnPatterns(std::span<const TrialRecord> body, std::size_t width) {
    constexpr std::size_t mostColumns = 50;
    std::vector<Pattern> patterns(std::min(width, mostColumns), Pattern::None);
    for (std::size_t c = 0; c < patterns.size(); ++c) {
        // A digit tells only in a column of names, where "cell_17" stands under "cell".
        for (const Pattern pattern :
             {c == 0 ? Pattern::HasDigit : Pattern::Number, Pattern::Barcode, Pattern::Number}) {
            int present = 0;
            int fitting = 0;
            for (const TrialRecord& record : body) {
                if (record.fields.size() == width && !meansMissingNumber(record.fields[c])) {
                    ++present;
                    fitting += fitsPattern(record.fields[c], pattern) ? 1 : 0;
                }
            }
            patterns[c] = present > 0 && 10 * fitting >= 9 * present ? pattern : patterns[c];
        }
    }
    return patterns;
}

/// 0, 1, 2, …: what pandas puts above columns that have no names.
bool countsColumns(std::span<const std::string> fields) {
    for (std::size_t c = 0; c < fields.size(); ++c) {
        if (fields[c] != std::to_string(c)) {
            return false;
        }
    }
    return fields.size() >= 2;
}

enum class RowKind : std::uint8_t { Data, Heading, Unclear };

RowKind kindOfRow(std::span<const std::string> fields, std::span<const Pattern> patterns) {
    int fitting = 0;
    int alien = 0;
    bool digitInName = false;
    for (std::size_t c = 0; c < std::min(fields.size(), patterns.size()); ++c) {
        if (patterns[c] == Pattern::None || meansMissingNumber(fields[c])) {
            continue;
        }
        const bool fits = fitsPattern(fields[c], patterns[c]);
        if (fits && patterns[c] == Pattern::Barcode) {
            return RowKind::Data;
        }
        digitInName |= fits && patterns[c] == Pattern::HasDigit;
        fitting += fits && patterns[c] == Pattern::Number ? 1 : 0;
        alien += fits ? 0 : 1;
    }
    if (fitting == 0 && alien > 0) {
        return RowKind::Heading;
    }
    return alien == 0 && (fitting > 0 || digitInName) ? RowKind::Data : RowKind::Unclear;
}

bool isTitle(const TrialRecord& record, std::size_t width) {
    const auto& fields = record.fields;
    const bool onlyFirst =
        std::all_of(fields.begin() + 1, fields.end(), [](const auto& field) { return field.empty(); });
    return fields.size() + 1 < width || (width > 2 && onlyFirst) || (isComment(record) && fields.size() != width);
}

/// The first record after any title, which is the header if there is one.
std::size_t findTop(std::span<const TrialRecord> records, std::span<const Pattern> patterns, std::size_t width) {
    const auto kindOf = [&](std::size_t r) {
        return r < records.size() ? kindOfRow(records[r].fields, patterns) : RowKind::Data;
    };
    std::size_t top = 0;
    while (top + 1 < records.size() && isTitle(records[top], width) && kindOf(top + 1) != RowKind::Data) {
        ++top;
    }
    // A title may have as many fields as the header. A later row takes its place only for a reason, because a
    // row of units, or of data with an odd name, looks like a heading too.
    constexpr std::size_t longestTitle = 30;
    for (std::size_t r = top + 1; r < longestTitle && kindOf(r - 1) != RowKind::Data && r < records.size(); ++r) {
        const auto& above = records[top].fields;
        const auto& fields = records[r].fields;
        const bool aboveIsFull =
            above.size() == width && std::none_of(above.begin() + 1, above.end() - (width > 2 ? 1 : 0),
                                                  [](const auto& field) { return field.empty(); });
        const bool aboveIsHeader = aboveIsFull && isNameHeading(above.front());
        const bool hasReason = !aboveIsFull || isComment(records[top]) || records[r].line > records[r - 1].line + 1 ||
                               (!fields.front().empty() && isNameHeading(fields.front())) ||
                               std::ranges::count(above.front(), ' ') > 1;
        if (!aboveIsHeader && hasReason && kindOf(r) == RowKind::Heading && fields.size() + 1 >= width) {
            top = r;
        }
    }
    return top;
}

} // namespace

bool isNameHeading(std::string_view text) {
    std::string word = lowerCase(text);
    std::erase_if(word, [](char c) { return c == '_' || c == '.' || c == ' ' || c == '-'; });
    for (const char* heading : {"", "x", "cell", "cells", "cellid", "cellname", "cellnames", "barcode", "barcodes",
                                "cellbarcode", "name", "index", "obsnames"}) {
        if (word == heading) {
            return true;
        }
    }
    return false;
}

TableLayout findLayout(std::string_view text, char delimiter) {
    TableLayout layout;
    std::string_view afterFirst = text;
    const std::string_view firstLine = takeLine(afterFirst);
    // Excel's hint. Cutting at one byte of a longer character would leave broken text.
    if (firstLine.size() >= 5 && lowerCase(firstLine.substr(0, 4)) == "sep=" && firstLine[4] != '"' &&
        static_cast<unsigned char>(firstLine[4]) < 0x80) {
        layout.delimiter = firstLine[4];
        layout.bodyLine = 2;
        text = afterFirst;
    } else {
        layout.delimiter = delimiter != 0 ? delimiter : findDelimiter(text);
    }
    const std::vector<TrialRecord> records = firstRecords(text, layout.delimiter, layout.bodyLine);
    const std::size_t width = usualWidth(records);
    if (width == 0) {
        return layout;
    }
    const std::vector<Pattern> patterns = columnPatterns(std::span(records).subspan(records.size() / 2), width);
    const std::size_t top = findTop(records, patterns, width);
    const std::vector<std::string>& first = records[top].fields;
    const bool emptyCorner = first.front().empty() && !records.back().fields.front().empty();
    layout.hasHeader = kindOfRow(first, patterns) != RowKind::Data || emptyCorner || countsColumns(first) ||
                       (first.size() + 1 == width && !hasBarcode(first.front()));
    if (first.size() > 1 && first.size() + 1 == width && std::ranges::all_of(first, hasBarcode)) {
        layout.hasHeader = true; // R's header above a matrix with a cell in each column
    }
    std::size_t bodyStart = top + (layout.hasHeader ? 1 : 0);
    // Units or types may follow the header: no name, and text where numbers should be.
    if (layout.hasHeader && bodyStart + 1 < records.size() &&
        kindOfRow(records[bodyStart].fields, patterns) == RowKind::Heading &&
        (records[bodyStart].fields.front().empty() || records[bodyStart].fields.front() == "TYPE")) {
        ++bodyStart;
    }
    if (bodyStart < records.size()) {
        layout.body = records[bodyStart].from;
        layout.bodyLine = records[bodyStart].fromLine;
    }
    if (layout.hasHeader && !(width > 2 && isTitle(records[top], width))) {
        layout.header = first;
        layout.header.front() =
            std::string(trimmed(std::string_view(first.front()).substr(isComment(records[top]) ? 1 : 0)));
        // One name short is R's way, unless the rows merely end in a delimiter.
        const bool lastIsUsed =
            std::any_of(records.begin() + static_cast<std::ptrdiff_t>(top) + 1, records.end(), [&](const auto& record) {
                return record.fields.size() == width && !record.fields.back().empty();
            });
        if (first.size() + 1 == width && lastIsUsed) {
            layout.header.insert(layout.header.begin(), "");
        }
    }
    layout.header.resize(std::max(layout.header.size(), width));
    return layout;
}

} // namespace veloscope
