#include "core/io/tables/coordinate_columns.h"

#include "core/io/files/text.h"
#include "core/io/tables/columns.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <optional>

namespace veloscope {
namespace {

bool namesLayout(std::string_view lowerName) {
    return mentionsAny(lowerName, {"umap", "tsne", "t-sne", "t_sne", "pca", "phate", "diffmap", "harmony", "scvi",
                                   "draw_graph", "embedding", "spatial"});
}

struct NamedAxis {
    std::string embedding; ///< "umap"; empty for a bare x, V1 or 0
    int number = 0;
};

/// Reads "UMAP_1", "tSNE-2", "PC3", "X_umap.0", "umap_x", "y" and "Y Coordinate".
std::optional<NamedAxis> axisNamed(std::string_view name) {
    std::string stem = lowerCase(name);
    if (constexpr std::string_view word = "coordinate"; stem.ends_with(word)) {
        stem.resize(stem.size() - word.size());
        stem.resize(stem.find_last_not_of("_-. ") + 1);
    }
    NamedAxis axis;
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
    std::string stem = lowerCase(fileStem);
    std::erase(stem, '-'); // "t-SNE"
    for (const char* method : {"umap", "tsne", "pca", "phate", "diffmap", "harmony", "scvi", "spatial"}) {
        if (stem.find(method) != std::string::npos) {
            return method;
        }
    }
    return {};
}

} // namespace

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
