#include "core/preprocess/known_times.h"

#include "core/data/error.h"
#include "core/data/parse.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>

namespace veloscope {
namespace {

/// A label apart from its number, in lower case and without gaps.
struct Label {
    std::string words;
    double number = NAN;
};

Label labelOf(const std::string& text) {
    Label label;
    const std::size_t first = std::min(text.find_first_of("0123456789"), text.size());
    const std::size_t last = std::min(text.find_first_not_of("0123456789.,", first), text.size());
    std::string digits = text.substr(first, last - first);
    std::ranges::replace(digits, ',', '.');
    label.number = parseExactly<double>(digits).value_or(NAN) * (first == 1 && text[0] == '-' ? -1 : 1);
    for (const unsigned char letter : text.substr(0, first) + text.substr(last)) {
        if (std::isalpha(letter) != 0) {
            label.words += static_cast<char>(std::tolower(letter));
        }
    }
    return label;
}

/// Empty if the labels cannot be ordered. Where they differ in more than their numbers, those are units.
std::vector<double> timesOfLabels(const Column& column) {
    static const std::map<std::string, double> hours{{"min", 1.0 / 60}, {"h", 1},    {"hr", 1},     {"hour", 1},
                                                     {"hours", 1},      {"d", 24},   {"day", 24},   {"days", 24},
                                                     {"w", 168},        {"wk", 168}, {"week", 168}, {"weeks", 168}};
    auto labels = mapped<Label>(column.categories, labelOf);
    const bool alike =
        std::ranges::all_of(labels, [&](const Label& label) { return label.words == labels.front().words; });
    std::vector<double> times;
    for (const Label& label : labels) {
        const auto unit = hours.find(label.words);
        // A mouse is born at about embryonic day 19.
        const double age = label.words == "e" ? label.number : label.words == "p" ? 19 + label.number : NAN;
        times.push_back(alike ? label.number : unit != hours.end() ? label.number * unit->second : 24 * age);
    }
    if (std::ranges::any_of(times, [](double time) { return std::isnan(time); })) {
        const std::vector<int> order = allIndices(column.ordered ? static_cast<int>(times.size()) : 0);
        return {order.begin(), order.end()};
    }
    return times;
}

} // namespace

/// Empty unless there are two different ones.
std::vector<double> timesIn(const Column& column) {
    std::vector<double> times = column.numbers;
    if (const std::vector<double> ofLabel = column.isNumeric() ? std::vector<double>() : timesOfLabels(column);
        !ofLabel.empty()) {
        times.resize(column.codes.size());
        std::ranges::transform(column.codes, times.begin(), [&](int code) { return code < 0 ? NAN : ofLabel[code]; });
    }
    const auto known = [](double time) { return std::isfinite(time); };
    const auto first = std::ranges::find_if(times, known);
    return std::any_of(first, times.end(), [&](double time) { return known(time) && time != *first; })
               ? times
               : std::vector<double>();
}

std::vector<std::string> timeColumnNames(const Dataset& data) {
    return namesWhere(data.cellColumns, [](const Column& column) { return !timesIn(column).empty(); });
}

std::vector<double> knownTimes(const Dataset& data, std::string_view column) {
    const Column* found = findNamed(data.cellColumns, column);
    if (std::vector<double> times = found != nullptr ? timesIn(*found) : std::vector<double>(); !times.empty()) {
        return times;
    }
    const std::vector<std::string> usable = timeColumnNames(data);
    throw Error(fmt::format(
        "{} \"{}\"{}. {}", found == nullptr ? "The cells have no column" : "The column", column,
        found == nullptr
            ? ""
            : " does not put the cells in an order: it needs at least two numbers, or labels such as d0 and d2",
        usable.empty() ? "Attach a table with each cell's time point."
                       : fmt::format("These would do: {}.", fmt::join(usable, ", "))));
}

} // namespace veloscope
