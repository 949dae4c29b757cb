#include "core/data/dataset.h"

#include "core/data/parallel.h"
#include "core/data/parse.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <tuple>
#include <unordered_map>
#include <utility>

namespace veloscope {
namespace {

template <class T> std::vector<T> picked(const std::vector<T>& values, std::span<const int> rows) {
    std::vector<T> result;
    if (!values.empty()) {
        result.reserve(rows.size());
        for (const int row : rows) {
            result.push_back(values[row]);
        }
    }
    return result;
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

Column realColumn(std::string name, std::vector<double> values) {
    Column column;
    column.name = std::move(name);
    column.numbers = std::move(values);
    return column;
}

Column categoricalColumn(std::string name, std::span<const std::string> labels) {
    Column column;
    column.name = std::move(name);
    column.kind = Column::Kind::Categorical;
    std::unordered_map<std::string_view, int> codeOf;
    std::vector<decltype(labelOrder(name))> keys;
    for (const std::string& label : labels) {
        if (!label.empty() && codeOf.emplace(label, 0).second) {
            keys.push_back(labelOrder(label));
        }
    }
    std::ranges::sort(keys);
    for (const auto& key : keys) {
        column.categories.emplace_back(std::get<2>(key));
    }
    for (int code = 0; code < std::ssize(column.categories); ++code) {
        codeOf.at(column.categories[code]) = code;
    }
    column.codes.reserve(labels.size());
    for (const std::string& label : labels) {
        column.codes.push_back(label.empty() ? -1 : codeOf.at(label));
    }
    return column;
}

Column categoricalColumn(std::string name, std::vector<std::string> categories, std::vector<std::int32_t> codes) {
    Column column;
    column.name = std::move(name);
    column.kind = Column::Kind::Categorical;
    column.categories = std::move(categories);
    column.codes = std::move(codes);
    return column;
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
    for (const Column& column : data.cellColumns) {
        result.cellColumns.push_back(selectRows(column, cells));
    }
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

std::vector<int> allIndices(int count) {
    std::vector<int> indices(count);
    std::iota(indices.begin(), indices.end(), 0);
    return indices;
}

} // namespace veloscope
