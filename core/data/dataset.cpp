#include "core/data/dataset.h"

#include "core/data/parallel.h"
#include "core/data/parse.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <unordered_map>
#include <utility>

namespace veloscope {
namespace {

template <class T> std::vector<T> picked(const std::vector<T>& values, std::span<const int> rows) {
    return values.empty() ? values : pick(values, rows);
}

/// Numbers in their order, then the other labels alphabetically, with the numbers in them as numbers: c2 before c10.
auto labelOrder(const std::string& label) {
    const double number = parseExactly<double>(label).value_or(NAN);
    std::vector<std::pair<std::string_view, double>> pieces; // text, and the number after it
    for (std::string_view rest = label; !rest.empty();) {
        std::size_t start = std::min(rest.find_first_of("0123456789"), rest.size());
        start -= start == 1 && rest.size() == label.size() && rest[0] == '-' ? 1 : 0;
        double value = -std::numeric_limits<double>::infinity();
        const char* end =
            fromChars(rest.data() + start, rest.data() + rest.size(), value, std::chars_format::fixed).ptr;
        pieces.emplace_back(rest.substr(0, start), value);
        rest.remove_prefix(std::max<std::size_t>(end - rest.data(), 1));
    }
    return std::tuple(std::isfinite(number) ? number : std::numeric_limits<double>::infinity(), std::move(pieces),
                      std::string_view(label));
}

} // namespace

std::string Column::text(int row) const {
    if (!isNumeric()) {
        return codes[row] < 0 ? std::string() : categories[codes[row]];
    }
    if (std::isnan(numbers[row])) {
        return {};
    }
    if (kind == Kind::Boolean) {
        return numbers[row] != 0 ? "True" : "False";
    }
    return kind == Kind::Integer ? fmt::format("{:.0f}", numbers[row]) : fmt::format("{:.7g}", numbers[row]);
}

std::vector<std::string> namesWhere(std::span<const Column> columns, const std::function<bool(const Column&)>& passes) {
    return mapped<std::string>(indicesWhere(columns.size(), [&](int c) { return passes(columns[c]); }),
                               [&](int c) { return columns[c].name; });
}

Column realColumn(std::string name, std::vector<double> values) {
    return {.name = std::move(name), .numbers = std::move(values)};
}

Column categoricalColumn(std::string name, std::span<const std::string> labels) {
    Column column{std::move(name), Column::Kind::Categorical};
    std::unordered_map<std::string_view, int> codeOf;
    std::vector<decltype(labelOrder(name))> keys;
    for (const std::string& label : labels) {
        if (!label.empty() && codeOf.emplace(label, 0).second) {
            keys.push_back(labelOrder(label));
        }
    }
    std::ranges::sort(keys);
    column.categories = mapped<std::string>(keys, [](const auto& key) { return std::get<2>(key); });
    for (int code = 0; code < std::ssize(column.categories); ++code) {
        codeOf.at(column.categories[code]) = code;
    }
    column.codes =
        mapped<std::int32_t>(labels, [&](const std::string& label) { return label.empty() ? -1 : codeOf.at(label); });
    return column;
}

Column categoricalColumn(std::string name, std::vector<std::string> categories, std::vector<std::int32_t> codes) {
    return {std::move(name), Column::Kind::Categorical, {}, std::move(codes), std::move(categories)};
}

Column selectRows(const Column& column, std::span<const int> rows) {
    Column result = column;
    result.numbers = picked(column.numbers, rows);
    result.codes = picked(column.codes, rows);
    return result;
}

Dataset selectCells(const Dataset& data, std::span<const int> cells, const Progress& progress) {
    Dataset result;
    result.cellNames = picked(data.cellNames, cells);
    result.geneNames = data.geneNames;
    result.cellColumns =
        mapped<Column>(data.cellColumns, [&](const Column& column) { return selectRows(column, cells); });
    result.geneColumns = data.geneColumns;
    for (const Embedding& embedding : data.embeddings) {
        result.embeddings.push_back({embedding.name, selectRows(embedding.coordinates, cells)});
    }
    parallelInvoke([&] { result.spliced = selectRows(data.spliced, cells, progress); },
                   [&] { result.unspliced = selectRows(data.unspliced, cells, progress); });
    result.modelValues = data.modelValues;
    result.provenance = data.provenance;
    result.sources = data.sources;
    selectInSources(result, &SourceFile::cells, cells);
    return result;
}

void selectInSources(Dataset& data, std::vector<std::int64_t> SourceFile::* axis, std::span<const int> places) {
    for (SourceFile& source : data.sources) {
        source.*axis = picked(source.*axis, places);
    }
}

} // namespace veloscope
