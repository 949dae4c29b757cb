#include "core/project/csv.h"

#include "core/data/parse.h"
#include "core/io/files/atomic_file.h"
#include "core/platform/file_system.h"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdio>

namespace veloscope {
namespace {

/// Puts an apostrophe before text that a spreadsheet would run as a formula. A negative number is harmless.
std::string defused(const std::string& text) {
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    if (first == std::string::npos || std::string_view("=+-@").find(text[first]) == std::string_view::npos) {
        return text;
    }
    const auto number = parseExactly<double>(text);
    return number && std::isfinite(*number) ? text : "'" + text;
}

std::string csvValue(const Column& column, int row) {
    if (!column.isNumeric()) {
        return csvField(column.text(row));
    }
    const double number = column.numbers[row];
    if (!std::isfinite(number)) {
        return {};
    }
    if (column.kind == Column::Kind::Boolean) {
        return number != 0 ? "TRUE" : "FALSE";
    }
    if (column.kind == Column::Kind::Integer) {
        return column.text(row);
    }
    // The fewest digits that give the number back, in the precision that it was computed in.
    const auto single = static_cast<float>(number);
    return single == number ? fmt::to_string(single) : fmt::to_string(number);
}

} // namespace

std::string csvField(const std::string& text) {
    std::string safe = defused(text);
    // Some spreadsheets split at semicolons and tabs too.
    if (safe.find_first_of(",;\"\t\r\n") == std::string::npos) {
        return safe;
    }
    std::string quoted = "\"";
    for (const char letter : safe) {
        quoted.append(letter == '"' ? 2 : 1, letter);
    }
    return quoted + '"';
}

void writeLines(const std::filesystem::path& file, int count, const std::function<std::string(int)>& line) {
    const auto writeTo = [&](std::FILE* out) {
        bool written = out != nullptr;
        for (int number = 0; written && number < count; ++number) {
            const std::string text = line(number) + '\n';
            written = std::fwrite(text.data(), 1, text.size(), out) == text.size();
        }
        if (!written || std::fflush(out) != 0) {
            throw Error(fmt::format("Cannot write {}: {}. Free some space or choose another folder.", file.string(),
                                    std::generic_category().message(errno)));
        }
    };
    if (file == "-") {
        writeTo(stdout);
        return;
    }
    writeAtomically(file, [&](const std::filesystem::path& temporary) { writeTo(openForWriting(temporary).get()); });
}

void writeCsv(const std::filesystem::path& file, const std::vector<Column>& columns, const Progress& progress) {
    std::vector<std::string> names{columns.front().name};
    for (std::size_t place = columns.size() - 1; place > 0; --place) {
        std::string name = columns[place].name;
        while (std::ranges::find(names, name) != names.end()) {
            name += "_input";
        }
        names.insert(names.begin() + 1, name);
    }
    const int rows = static_cast<int>(std::max(columns.front().numbers.size(), columns.front().codes.size()));
    writeLines(file, rows + 1, [&](int line) {
        if (line % 4096 == 0) {
            progress.report("writing the table", line / (rows + 1.0));
        }
        std::string text;
        for (std::size_t place = 0; place < columns.size(); ++place) {
            text += place > 0 ? "," : "";
            text += line == 0 ? csvField(names[place]) : csvValue(columns[place], line - 1);
        }
        return text;
    });
}

Column nameColumn(std::string heading, std::vector<std::string> names) {
    // A braced list is evaluated in order, so the names are counted before they are moved.
    return {std::move(heading), Column::Kind::Text, {}, allIndices(names.size()), std::move(names)};
}

} // namespace veloscope
