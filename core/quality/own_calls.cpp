#include "core/quality/own_calls.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>
#include <regex>

namespace veloscope {
namespace {

/// Whole labels, as scDblFinder, DoubletFinder, Scrublet, hashing, DropletQC and miQC write them.
std::optional<bool> callOf(const std::string& label, Fault fault) {
    constexpr auto flags = std::regex::icase | std::regex::nosubs;
    static const std::regex doublet("true|yes|1|(doublet|multiplet|dbl)s?([ _.-].*)?", flags);
    static const std::regex damaged(
        "true|yes|1|(damaged?|dead|dying|empty|low[ _.-]?quality|discard|fail(ed)?)([ _.-].*)?", flags);
    static const std::regex sound("false|no|0|ok|singlets?|sng|cell|keep|pass(ed)?|good|intact", flags);
    if (std::regex_match(label, fault == Fault::Doublet ? doublet : damaged)) {
        return true;
    }
    return std::regex_match(label, sound) ? std::optional(false) : std::nullopt;
}

} // namespace

/// Of labels, some must name the fault or all must deny it. Longer lists of labels are no calls.
bool holdsCalls(const Column& column, Fault fault) {
    constexpr std::size_t mostLabels = 200;
    constexpr std::size_t longestLabel = 200;
    if (column.isNumeric()) {
        return std::ranges::none_of(column.numbers, [](double value) { return value < 0 || value > 1; });
    }
    const std::vector<std::string>& labels = column.categories;
    if (labels.size() > mostLabels ||
        std::ranges::any_of(labels, [](const std::string& label) { return label.size() > longestLabel; })) {
        return false;
    }
    const auto calls =
        mapped<std::optional<bool>>(labels, [&](const std::string& label) { return callOf(label, fault); });
    const bool numbered = labels.size() > 2 && std::ranges::count(labels, "1") > 0;
    return !numbered && (std::ranges::count(calls, true) > 0 || std::ranges::count(calls, false) == std::ssize(calls));
}

std::vector<std::string> ownScoreColumns(const Dataset& data, Fault fault) {
    return namesWhere(data.cellColumns, [fault](const Column& column) { return holdsCalls(column, fault); });
}

std::vector<double> ownScores(const Dataset& data, std::string_view name, Fault fault) {
    const Column* column = findNamed(data.cellColumns, name);
    if (column == nullptr || !holdsCalls(*column, fault)) {
        const std::vector<std::string> usable = ownScoreColumns(data, fault);
        throw Error(fmt::format(
            "{} Give a column with TRUE and FALSE, with the label \"{}\", or with scores from 0 to 1{}.",
            fmt::format(fmt::runtime(column == nullptr ? "The cells have no column \"{}\"."
                                                       : "The column \"{}\" does not say which cells to flag."),
                        name),
            faultKeys[static_cast<std::size_t>(fault)],
            usable.empty() ? "" : fmt::format(", such as {}", fmt::join(usable, " or "))));
    }
    if (column->isNumeric()) {
        return column->numbers;
    }
    const auto scores = mapped<double>(column->categories,
                                       [&](const std::string& label) { return callOf(label, fault).value_or(false); });
    return mapped<double>(column->codes, [&](int code) { return code < 0 ? NAN : scores[code]; });
}

} // namespace veloscope
