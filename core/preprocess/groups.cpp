#include "core/preprocess/groups.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <map>
#include <utility>

namespace veloscope {
namespace {

bool couldGroup(const Column& column) {
    return column.kind != Column::Kind::Real && std::ssize(column.categories) <= mostGroups;
}

/// "Orig.ident" has the words "orig" and "ident".
bool hasWordOf(std::string_view name, std::span<const std::string_view> words) {
    std::string word;
    for (const unsigned char letter : std::string(name) + ' ') {
        if (std::isalpha(letter) != 0) {
            word += static_cast<char>(std::tolower(letter));
        } else if (std::ranges::count(words, std::exchange(word, {})) > 0) {
            return true;
        }
    }
    return false;
}

Column numbersAsGroups(const Column& column) {
    std::map<double, int> firstCells;
    for (int cell = 0; cell < std::ssize(column.numbers); ++cell) {
        if (!std::isnan(column.numbers[cell])) {
            firstCells.try_emplace(column.numbers[cell], cell);
        }
    }
    Column groups = categoricalColumn(column.name, {}, {});
    for (auto& [value, place] : firstCells) {
        groups.categories.push_back(column.text(std::exchange(place, static_cast<int>(groups.categories.size()))));
    }
    for (const double value : column.numbers) {
        groups.codes.push_back(std::isnan(value) ? -1 : firstCells.at(value));
    }
    return groups;
}

} // namespace

Column asGroups(const Column& column) {
    if (column.isNumeric()) {
        return numbersAsGroups(column);
    }
    const std::vector<CellSet> members = cellsOfGroups(column);
    Column groups = categoricalColumn(column.name, {}, column.codes);
    for (std::size_t code = 0; code < members.size(); ++code) {
        for (const int cell : members[code]) {
            groups.codes[cell] = static_cast<int>(groups.categories.size());
        }
        if (!members[code].empty()) {
            groups.categories.push_back(column.categories[code]);
            if (code < column.colours.size()) {
                groups.colours.push_back(column.colours[code]);
            }
        }
    }
    return groups;
}

Column groupsNamed(const Dataset& data, std::string_view name) {
    const Column* column = findNamed(data.cellColumns, name);
    Column groups = column != nullptr ? asGroups(*column) : Column();
    if (column != nullptr && std::ssize(groups.categories) <= mostGroups) {
        return groups;
    }
    const std::vector<std::string> usable = groupColumnNames(data);
    throw Error(fmt::format("{} {}",
                            column == nullptr ? fmt::format("The cells have no column \"{}\".", name)
                                              : fmt::format("The column \"{}\" has {} values, too many for groups.",
                                                            name, groups.categories.size()),
                            usable.empty() ? "Attach a table that gives each cell its group."
                                           : fmt::format("Choose one of: {}.", fmt::join(usable, ", "))));
}

std::vector<std::string> groupColumnNames(const Dataset& data) { return namesWhere(data.cellColumns, couldGroup); }

std::vector<CellSet> cellsOfGroups(const Column& groups) {
    std::vector<CellSet> members(groups.categories.size());
    for (int cell = 0; cell < std::ssize(groups.codes); ++cell) {
        if (groups.codes[cell] >= 0) {
            members[groups.codes[cell]].push_back(cell);
        }
    }
    return members;
}

std::vector<const Column*> columnsInRole(const Dataset& data, ColumnRole role) {
    static const std::array<std::vector<std::string_view>, 3> words{{
        {"batch", "sample", "sampleid", "library", "orig", "donor", "patient", "animal", "replicate", "lane", "plate"},
        {"condition", "genotype", "treatment", "disease", "perturbation", "stim"},
        {"day", "days", "timepoint", "time", "hour", "hours", "week", "age", "stage"},
    }};
    std::vector<const Column*> columns;
    for (const Column& column : data.cellColumns) {
        if (couldGroup(column) && hasWordOf(column.name, words[static_cast<std::size_t>(role)])) {
            columns.push_back(&column);
        }
    }
    return columns;
}

} // namespace veloscope
