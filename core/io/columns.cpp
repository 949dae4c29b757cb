#include "core/io/columns.h"

#include "core/io/text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <unordered_map>

namespace veloscope {
namespace {

bool mentionsAny(std::string_view lowerName, std::initializer_list<std::string_view> words) {
    return std::ranges::any_of(words, [&](std::string_view word) { return lowerName.find(word) != std::string::npos; });
}

bool namesLayout(std::string_view lowerName) {
    return mentionsAny(lowerName, {"umap", "tsne", "t-sne", "t_sne", "pca", "phate", "diffmap", "harmony", "scvi",
                                   "draw_graph", "embedding", "spatial"});
}

struct Axis {
    std::string embedding; ///< "umap"; empty for a bare x, V1 or 0
    int number = 0;
};

/// Reads "UMAP_1", "tSNE-2", "PC3", "X_umap.0", "umap_x" and "y".
std::optional<Axis> axisNamed(std::string_view name) {
    std::string stem = lowerCase(name);
    Axis axis;
    const std::size_t digits = stem.size() - (stem.find_last_not_of("0123456789") + 1);
    if (digits > 0 && digits < 4) {
        axis.number = std::stoi(stem.substr(stem.size() - digits));
        stem.resize(stem.size() - digits);
    } else if (!stem.empty() && stem.back() >= 'x' && stem.back() <= 'z') {
        axis.number = stem.back() - 'x' + 1;
        stem.pop_back();
    } else {
        return std::nullopt;
    }
    stem.resize(stem.find_last_not_of("_-. ") + 1);
    if (stem.starts_with("x_")) {
        stem.erase(0, 2);
    }
    static const std::map<std::string, std::string> usual{{"pc", "pca"},     {"t-sne", "tsne"}, {"t_sne", "tsne"},
                                                          {"t.sne", "tsne"}, {"dc", "diffmap"}, {"fa", "draw_graph_fa"},
                                                          {"", ""},          {"v", ""},         {"x", ""},
                                                          {"dim", ""},       {"component", ""}};
    if (const auto known = usual.find(stem); known != usual.end()) {
        axis.embedding = known->second;
    } else if (namesLayout(stem)) {
        std::ranges::replace(stem, '/', '_');
        axis.embedding = stem;
    } else {
        return std::nullopt;
    }
    return axis;
}

std::string layoutOfFile(std::string_view fileStem) {
    const std::string stem = lowerCase(fileStem);
    for (const char* method : {"umap", "tsne", "pca", "phate", "diffmap", "harmony", "scvi", "spatial"}) {
        if (stem.find(method) != std::string::npos) {
            return method;
        }
    }
    return {};
}

} // namespace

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
    std::vector<std::string> texts(rowCount(column));
    for (int row = 0; row < std::ssize(texts); ++row) {
        texts[row] = column.text(row);
    }
    return texts;
}

Column textColumn(std::string name, std::span<const std::string> texts) {
    Column column;
    column.name = std::move(name);
    column.kind = Column::Kind::Text;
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

std::vector<Embedding> takeEmbeddings(std::vector<Column>& columns, std::string_view fileStem) {
    std::map<std::string, std::map<int, std::size_t>> axes; // embedding → axis → column
    for (std::size_t c = 0; c < columns.size(); ++c) {
        if (const auto axis = axisNamed(columns[c].name); axis && columns[c].isNumeric()) {
            axes[axis->embedding].emplace(axis->number, c);
        }
    }
    std::vector<Embedding> embeddings;
    std::vector<std::string> taken;
    for (const auto& [name, places] : axes) {
        std::string method = name.empty() ? layoutOfFile(fileStem) : name;
        if (method.empty() && places.size() <= 3 &&
            (places.size() == columns.size() || namesLayout(lowerCase(fileStem)))) {
            method = "embedding";
        }
        const int firstAxis = places.begin()->first;
        const bool consecutive = firstAxis <= 1 && places.rbegin()->first - firstAxis + 1 == std::ssize(places);
        if (method.empty() || places.size() < 2 || !consecutive) {
            continue;
        }
        Matrix<float> coordinates(rowCount(columns.front()), static_cast<int>(places.size()));
        for (const auto& [axis, c] : places) {
            for (int row = 0; row < coordinates.rows(); ++row) {
                coordinates(row, axis - firstAxis) = static_cast<float>(columns[c].numbers[row]);
            }
            taken.push_back(columns[c].name);
        }
        for (int row = 0; row < coordinates.rows(); ++row) {
            if (!std::ranges::all_of(coordinates.row(row), [](float value) { return std::isfinite(value); })) {
                std::ranges::fill(coordinates.row(row), std::numeric_limits<float>::quiet_NaN());
            }
        }
        embeddings.push_back({freeName(embeddings, "X_" + method), std::move(coordinates)});
    }
    std::erase_if(columns, [&](const Column& column) { return std::ranges::count(taken, column.name) > 0; });
    return embeddings;
}

} // namespace veloscope
