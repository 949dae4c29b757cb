#include "core/preprocess/annotations.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

namespace veloscope {
namespace {

/// Lower case, letters and digits only: "Cell_Type" and "cell.type" are the same name.
std::string plainName(std::string_view name) {
    std::string plain;
    for (const unsigned char letter : name) {
        if (std::isalnum(letter) != 0) {
            plain += static_cast<char>(std::tolower(letter));
        }
    }
    return plain;
}

/// Lower is better: by the first word that the name holds, and a name that is just that word before one
/// that holds more. -1 if it holds none.
int rankByWords(const std::string& plain, std::span<const std::string_view> words) {
    for (int place = 0; place < std::ssize(words); ++place) {
        if (plain.find(words[place]) != std::string::npos) {
            return 2 * place + (plain == words[place] ? 0 : 1);
        }
    }
    return -1;
}

bool hasCoordinates(const Embedding& embedding) {
    const Matrix<float>& points = embedding.coordinates;
    for (int cell = 0; cell < points.rows(); ++cell) {
        if (std::isfinite(points(cell, 0)) && std::isfinite(points(cell, 1))) {
            return true;
        }
    }
    return false;
}

} // namespace

const Column* clusterColumn(const Dataset& data) {
    static constexpr auto words = std::to_array<std::string_view>(
        {"celltype", "clusters", "annot", "cluster", "cellontologyclass", "subclass", "celllabel", "cellstate",
         "population", "lineage", "leiden", "louvain", "label", "ident", "snnres"});
    // Seurat's orig.ident and the like name the sample.
    static constexpr auto otherWords = std::to_array<std::string_view>({"orig", "sample", "batch", "donor", "color"});
    constexpr int mostCategories = 200;
    const Column* best = nullptr;
    int bestRank = 0;
    for (const Column& column : data.cellColumns) {
        const auto size = std::ssize(column.categories);
        const std::string plain = plainName(column.name);
        int rank = rankByWords(plain, words);
        if (column.kind != Column::Kind::Categorical || size < 2 || size > mostCategories ||
            2 * size > data.cellCount() || rank < 0 || rankByWords(plain, otherWords) >= 0) {
            continue;
        }
        // Names that a person gave come before the numbers of a clustering.
        const auto isNumber = [](const std::string& label) {
            return label.find_first_not_of("0123456789") == label.npos;
        };
        if (std::ranges::all_of(column.categories, isNumber)) {
            rank += 2 * static_cast<int>(words.size());
        }
        if (best == nullptr || rank < bestRank) {
            best = &column;
            bestRank = rank;
        }
    }
    return best;
}

std::vector<const Embedding*> drawableEmbeddings(const Dataset& data) {
    static constexpr auto words =
        std::to_array<std::string_view>({"xumap", "umap", "xtsne", "tsne", "drawgraph", "phate", "pacmap"});
    std::vector<std::pair<int, const Embedding*>> ranked;
    for (const Embedding& embedding : data.embeddings) {
        const std::string plain = plainName(embedding.name);
        const int columns = embedding.coordinates.columns();
        const int rank = rankByWords(plain, words);
        // velocity_umap and its like hold arrows, not places.
        if (columns >= 2 && (rank >= 0 || columns <= 3) && !plain.starts_with("velocity") &&
            hasCoordinates(embedding)) {
            ranked.emplace_back(rank >= 0 ? rank : 2 * static_cast<int>(words.size()), &embedding);
        }
    }
    std::ranges::sort(ranked); // equal ranks keep the file's order, as their addresses do
    return mapped<const Embedding*>(ranked, [](const auto& entry) { return entry.second; });
}

} // namespace veloscope
