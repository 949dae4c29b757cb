#include "core/project/cell_sets.h"

#include "core/data/name_lists.h"
#include "core/data/parse.h"
#include "core/io/files/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <unordered_map>

namespace veloscope {
namespace {

std::string shortList(const std::vector<std::string>& names) { return names.empty() ? "none" : listed(names, 25); }

std::optional<double> numberIn(std::string_view text) {
    if (text == "True" || text == "true" || text == "TRUE") {
        return 1;
    }
    if (text == "False" || text == "false" || text == "FALSE") {
        return 0;
    }
    return parseExactly<double>(text);
}

/// Nothing if the column cannot have such a value. Numbers also take `low..high`.
std::optional<CellSet> cellsWithValue(const Column& column, std::string_view value) {
    if (!column.isNumeric()) {
        auto found = std::ranges::find(column.categories, value);
        if (found == column.categories.end()) {
            found = std::ranges::find(column.categories, trimmed(value));
        }
        if (found == column.categories.end()) {
            return std::nullopt;
        }
        return cellsInCategory(column, static_cast<int>(found - column.categories.begin()));
    }
    const auto dots = value.find("..");
    const auto low = numberIn(trimmed(value.substr(0, dots)));
    const auto high = dots == std::string_view::npos ? low : numberIn(trimmed(value.substr(dots + 2)));
    return low && high ? std::optional(cellsInRange(column, *low, *high)) : std::nullopt;
}

[[noreturn]] void refuseValue(const Column& column, std::string_view value) {
    throw Error(column.isNumeric()
                    ? fmt::format("The column {} holds numbers, and \"{}\" is none. Give a number or a range such as "
                                  "0.9..1.",
                                  column.name, value)
                    : fmt::format("The column {} has no value \"{}\". Its values are: {}.", column.name, value,
                                  shortList(column.categories)));
}

CellSet cellsWithValues(const Column& column, std::string_view values) {
    CellSet cells;
    while (true) {
        // A label may itself hold commas ("T cell, CD4"), so the longest one that exists is taken.
        std::size_t end = values.size();
        std::optional<CellSet> part = cellsWithValue(column, values);
        while (!part) {
            end = end == 0 ? std::string_view::npos : values.rfind(',', end - 1);
            if (end == std::string_view::npos) {
                refuseValue(column, values.substr(0, values.find(',')));
            }
            part = cellsWithValue(column, values.substr(0, end));
        }
        cells = unionOf(cells, *part);
        if (end == values.size()) {
            return cells;
        }
        values.remove_prefix(end + 1);
    }
}

CellSet cellsListedIn(const Analysis& analysis, const std::string& file) {
    const auto [cells, unknown] = cellsListed(analysis, readCellNames(file));
    if (!unknown.empty()) {
        throw Error(fmt::format("{} lists {} {} no cell of this project has: {}. Its cells have names like {}.", file,
                                unknown.size(), unknown.size() == 1 ? "name that" : "names that", listed(unknown, 3),
                                listed(std::span(analysis.data().cellNames).first(1))));
    }
    return cells;
}

} // namespace

CellSet cellsInCategory(const Column& column, int code) {
    return indicesWhere(column.codes.size(), [&](int cell) { return column.codes[cell] == code; });
}

CellSet cellsInRange(const Column& column, double low, double high) {
    return indicesWhere(column.numbers.size(),
                        [&](int cell) { return column.numbers[cell] >= low && column.numbers[cell] <= high; });
}

NameMatch cellsNamed(const Dataset& data, const std::vector<std::string>& names) {
    std::unordered_map<std::string_view, int> places;
    for (int cell = 0; !names.empty() && cell < data.cellCount(); ++cell) {
        places.emplace(data.cellNames[cell], cell);
    }
    NameMatch match;
    for (const std::string& name : names) {
        const auto found = places.find(name);
        if (found == places.end()) {
            match.unknown.push_back(name);
        } else {
            match.cells.push_back(found->second);
        }
    }
    std::ranges::sort(match.cells);
    match.cells.erase(std::unique(match.cells.begin(), match.cells.end()), match.cells.end());
    return match;
}

NameMatch cellsListed(const Analysis& analysis, std::vector<std::string> names) {
    NameMatch match = matchListedCells(*analysis.input, std::move(names));
    match.cells = carried(match.cells, *analysis.input, analysis.data());
    return match;
}

std::vector<std::string> namesOf(const Dataset& data, const CellSet& cells) { return pick(data.cellNames, cells); }

CellSet carried(const CellSet& cells, const Dataset& from, const Dataset& to) {
    return &from == &to || cells.empty() ? cells : cellsNamed(to, namesOf(from, cells)).cells;
}

Selections carried(Selections selections, const Dataset& from, const Dataset& to) {
    selections.target = carried(selections.target, from, to);
    selections.taboo = carried(selections.taboo, from, to);
    selections.selected = carried(selections.selected, from, to);
    for (NamedSet& set : selections.saved) {
        set.cells = carried(set.cells, from, to);
    }
    return selections;
}

CellSet parseCellSet(const Project& project, std::string_view text) {
    const Selections& selections = project.selections;
    std::vector<NamedSet> sets = selections.saved;
    for (const NamedSet& current : {NamedSet{"target", selections.target}, NamedSet{"taboo", selections.taboo},
                                    NamedSet{"selection", selections.selected}}) {
        if (!current.cells.empty()) {
            sets.push_back(current);
        }
    }
    if (const NamedSet* set = findNamed(sets, text)) {
        return set->cells;
    }
    if (text.starts_with('@')) {
        return cellsListedIn(project.analysis, std::string(text.substr(1)));
    }
    const std::size_t firstSign = text.find('=');
    for (std::size_t sign = firstSign; sign != std::string_view::npos; sign = text.find('=', sign + 1)) {
        if (const auto column = cellColumn(project.analysis, text.substr(0, sign))) {
            return cellsWithValues(*column, text.substr(sign + 1));
        }
    }
    if (firstSign != std::string_view::npos) {
        throw Error(fmt::format("The cells have no column \"{}\". Their columns are: {}.", text.substr(0, firstSign),
                                shortList(cellColumnNames(project.analysis))));
    }
    throw Error(fmt::format("No set is called \"{}\". Give column=value, @file or a saved set (this project has: {}).",
                            text, shortList(namesIn(sets))));
}

} // namespace veloscope
