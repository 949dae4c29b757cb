#include "core/io/tables/columns.h"

#include "core/io/files/text.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <limits>
#include <unordered_map>

namespace veloscope {
namespace {

/// With one ordinary space between words, and without invisible characters.
std::string plainlySpaced(std::string_view label) {
    std::string plain;
    const auto takeAny = [&](std::initializer_list<std::string_view> marks) {
        const auto mark = std::ranges::find_if(marks, [&](std::string_view each) { return label.starts_with(each); });
        label.remove_prefix(mark == marks.end() ? 0 : mark->size());
        return mark != marks.end();
    };
    while (!label.empty()) {
        if (takeAny(
                {" ", "\t", "\n", "\u00A0", "\u2002", "\u2003", "\u2007", "\u2009", "\u200A", "\u202F", "\u3000"})) {
            plain += plain.ends_with(' ') ? "" : " ";
        } else if (!takeAny({"\u200B", "\u2060", "\uFEFF", "\u00AD"})) {
            plain += label.front();
            label.remove_prefix(1);
        }
    }
    return std::string(trimmed(plain));
}

/// Returns the labels that were joined.
std::vector<std::string> joinLookAlikes(Column& column) {
    constexpr std::size_t mostLabels = 5000; // more are names, which must stay apart
    if (column.categories.size() > mostLabels) {
        return {};
    }
    std::vector<std::string> joined;
    std::vector<std::string> categories;
    std::vector<std::string> colours;
    std::vector<int> newCodes;
    std::unordered_map<std::string, int> codeOf;
    for (std::size_t k = 0; k < column.categories.size(); ++k) {
        const auto [known, isNew] = codeOf.emplace(plainlySpaced(column.categories[k]), categories.size());
        newCodes.push_back(known->second);
        if (isNew) {
            categories.push_back(column.categories[k]);
            colours.push_back(column.colours.empty() ? "" : column.colours[k]);
        } else if (!known->first.empty() && std::ranges::count(joined, known->first) == 0) {
            joined.push_back(categories[known->second] = known->first);
        }
    }
    column.categories = std::move(categories);
    if (!column.colours.empty()) {
        column.colours = std::move(colours);
    }
    for (std::int32_t& code : column.codes) {
        code = code < 0 ? code : newCodes[code];
    }
    return joined;
}

} // namespace

void settleLabels(Column& column, std::vector<std::string>& notes) {
    if (const auto joined = joinLookAlikes(column); !joined.empty()) {
        notes.push_back(fmt::format("In {}, labels that differ only in their spaces were joined: {}.",
                                    excerpt(column.name), listed(joined, 4)));
    }
    recogniseCategories(column);
}

int rowCount(const Column& column) {
    return static_cast<int>(column.isNumeric() ? column.numbers.size() : column.codes.size());
}

bool isMissing(const Column& column, int row) {
    return column.isNumeric() ? std::isnan(column.numbers[row]) : column.codes[row] < 0;
}

bool isAllMissing(const Column& column) {
    for (int row = 0; row < rowCount(column); ++row) {
        if (!isMissing(column, row)) {
            return false;
        }
    }
    return true;
}

std::vector<std::string> columnTexts(const Column& column) {
    return tabulate<std::string>(rowCount(column), [&](int row) { return column.text(row); });
}

Column textColumn(std::string name, std::span<const std::string> texts) {
    Column column{std::move(name), Column::Kind::Text};
    std::unordered_map<std::string_view, int> codeOf;
    for (const std::string& text : texts) {
        if (!text.empty() && codeOf.emplace(text, column.categories.size()).second) {
            column.categories.push_back(text);
        }
        column.codes.push_back(text.empty() ? -1 : codeOf.at(text));
    }
    return column;
}

bool couldBeCategories(const Column& column) {
    constexpr double largest = 200;
    return column.isNumeric() && column.kind != Column::Kind::Boolean && !isAllMissing(column) &&
           std::ranges::all_of(column.numbers, [](double value) {
               return std::isnan(value) || (value >= -1 && value <= largest && value == std::floor(value));
           });
}

Column asCategories(const Column& column) {
    return column.kind == Column::Kind::Categorical ? column : categoricalColumn(column.name, columnTexts(column));
}

void recogniseCategories(Column& column) {
    if (column.kind == Column::Kind::Text) {
        const auto labels = std::ssize(column.categories);
        if (labels <= 20 || (labels <= 1000 && 2 * labels <= rowCount(column))) {
            column = asCategories(column);
        }
        return;
    }
    const std::string name = lowerCase(column.name);
    const bool namesGroups = mentionsAny(name, {"cluster", "leiden", "louvain", "ident", "_res.", "type", "label",
                                                "sample", "batch", "class", "group", "phase", "annotation"});
    if (namesGroups && !name.starts_with("true_") && !name.starts_with("n_") && couldBeCategories(column)) {
        column = asCategories(column);
    }
}

Column gatherRows(const Column& column, std::span<const int> rows) {
    Column result = selectRows(column, {});
    for (const int row : rows) {
        if (column.isNumeric()) {
            result.numbers.push_back(row < 0 ? std::numeric_limits<double>::quiet_NaN() : column.numbers[row]);
        } else {
            result.codes.push_back(row < 0 ? -1 : column.codes[row]);
        }
    }
    return result;
}

Matrix<float> gatherRows(const Matrix<float>& coordinates, std::span<const int> rows) {
    Matrix<float> result(static_cast<int>(rows.size()), coordinates.columns(), std::numeric_limits<float>::quiet_NaN());
    for (int row = 0; row < result.rows(); ++row) {
        if (rows[row] >= 0) {
            std::ranges::copy(coordinates.row(rows[row]), result.row(row).begin());
        }
    }
    return result;
}

Column concatenated(const Column& first, const Column& second) {
    if (first.isNumeric() && second.isNumeric()) {
        Column result = first;
        result.kind = first.kind == second.kind ? first.kind : Column::Kind::Real;
        result.numbers.insert(result.numbers.end(), second.numbers.begin(), second.numbers.end());
        return result;
    }
    Column result = first.isNumeric() ? asCategories(first) : first;
    const Column added = second.isNumeric() ? asCategories(second) : second;
    std::unordered_map<std::string, int> codeOf;
    for (const std::string& category : result.categories) {
        codeOf.emplace(category, codeOf.size());
    }
    std::vector<int> newCodes;
    for (std::size_t k = 0; k < added.categories.size(); ++k) {
        const auto [place, isNew] = codeOf.emplace(added.categories[k], result.categories.size());
        newCodes.push_back(place->second);
        if (isNew) {
            result.categories.push_back(added.categories[k]);
            if (!added.colours.empty()) {
                result.colours.push_back(added.colours[k]);
            }
        }
    }
    if (result.colours.size() != result.categories.size()) {
        result.colours.clear();
    }
    for (const int code : added.codes) {
        result.codes.push_back(code < 0 ? -1 : newCodes[code]);
    }
    // Where neither side had an order of its own, the whole is sorted as each side was.
    const auto isSorted = [](const Column& column) {
        return column.isNumeric() || categoricalColumn("", column.categories).categories == column.categories;
    };
    if (result.kind == Column::Kind::Categorical && result.categories.size() > first.categories.size() &&
        result.colours.empty() && !result.ordered && isSorted(first) && isSorted(second)) {
        return categoricalColumn(result.name, columnTexts(result));
    }
    return result;
}

} // namespace veloscope
