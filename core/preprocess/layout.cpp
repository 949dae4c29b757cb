// Many cells are laid out and clustered through a random sample of them, the landmarks. The others take their
// cluster and their first place from the landmarks nearest to them.

#include "core/preprocess/layout.h"

#include "core/data/limits.h"
#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/vector_math.h"
#include "core/preprocess/annotations.h"
#include "core/preprocess/graph.h"
#include "core/preprocess/leiden.h"
#include "core/preprocess/umap.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

constexpr int landmarkCount = 10'000;
constexpr int guideCount = 7; ///< the placed cells that a new one looks at

/// Puts a cell among its guides. It follows the most central guide and those close to that one, so that a cell
/// whose guides lie on two islands does not land in the sea between.
void placeAmong(const Matrix<float>& placed, std::span<const std::int32_t> guides, std::span<float> place) {
    const auto gap = [&](int a, int b) { return std::sqrt(squaredDistance(placed.row(a), placed.row(b))); };
    const auto totalGap = [&](int guide) {
        float total = 0;
        for (const int other : guides) {
            total += gap(guide, other);
        }
        return total;
    };
    std::vector<std::pair<float, int>> ranked;
    for (const int guide : guides) {
        ranked.emplace_back(totalGap(guide), guide);
    }
    const int central = std::ranges::min(ranked).second;
    for (auto& [distance, guide] : ranked) {
        distance = gap(central, guide);
    }
    std::ranges::sort(ranked);
    ranked.resize((ranked.size() + 1) / 2);
    std::ranges::fill(place, 0.0F);
    for (const auto& [distance, guide] : ranked) {
        addScaled(place, 1.0F / static_cast<float>(ranked.size()), placed.row(guide));
    }
}

Matrix<float> placedAmongGuides(const Matrix<float>& placed, const Neighbours& guides, const Progress& progress) {
    Matrix<float> places(guides.indices.rows(), placed.columns());
    reportingFor(progress, "placing cells", places.rows(), 4096, [&](int begin, int end) {
        for (int cell = begin; cell < end; ++cell) {
            placeAmong(placed, guides.indices.row(cell), places.row(cell));
        }
    });
    return places;
}

/// The embedding with its missing cells filled in; nothing if it misses none, or all.
std::optional<Embedding> completed(const Embedding& partial, const Matrix<float>& space, std::uint64_t seed,
                                   const Progress& progress) {
    std::vector<int> present;
    std::vector<int> missing;
    for (int cell = 0; cell < space.rows(); ++cell) {
        const bool has = std::ranges::all_of(partial.coordinates.row(cell), [](float x) { return std::isfinite(x); });
        (has ? present : missing).push_back(cell);
    }
    if (missing.empty() || present.empty()) {
        return std::nullopt;
    }
    const Neighbours guides =
        nearestAmong(selectRows(space, present), selectRows(space, missing), guideCount, seed, progress);
    const Matrix<float> places = placedAmongGuides(selectRows(partial.coordinates, present), guides, progress);
    Embedding whole = partial;
    for (int i = 0; i < places.rows(); ++i) {
        std::ranges::copy(places.row(i), whole.coordinates.row(missing[i]).begin());
    }
    return whole;
}

/// The commonest label among each cell's guides; of equally common ones, that of the nearer guide.
std::vector<std::int32_t> votedLabels(const std::vector<std::int32_t>& labels, const Neighbours& guides) {
    std::vector<std::int32_t> voted(guides.indices.rows());
    for (int cell = 0; cell < std::ssize(voted); ++cell) {
        const auto row = guides.indices.row(cell);
        const auto votes = [&](int guide) {
            return std::ranges::count_if(row, [&](int other) { return labels[other] == labels[guide]; });
        };
        voted[cell] = labels[*std::ranges::max_element(row, {}, votes)];
    }
    return voted;
}

Column leidenColumn(const std::vector<std::int32_t>& communities) {
    auto labels = mapped<std::string>(communities, [](int community) { return std::to_string(community); });
    return categoricalColumn("leiden", labels);
}

/// The neighbour graph of all the points or, if they are many, of their landmarks.
struct LandmarkGraph {
    /// `known` are the neighbours of all the points, if they have been found.
    LandmarkGraph(const Matrix<float>& space, const Neighbours* known, int k, std::uint64_t seed,
                  const Progress& progress)
        : sampled(space.rows() > landmarkCount * 3 / 2),
          landmarks(sampled ? selectRows(space, Random(seed).sample(space.rows(), landmarkCount)) : space),
          graph(connectivities(sampled || known == nullptr ? nearestNeighbours(landmarks, k, seed, progress) : *known,
                               progress)),
          guides(sampled ? nearestAmong(landmarks, space, guideCount, seed, progress) : Neighbours()) {}

    [[nodiscard]] std::vector<std::int32_t> communities(double resolution, std::uint64_t seed,
                                                        const Progress& progress) const {
        const std::vector<std::int32_t> found = leidenCommunities(graph, resolution, seed, progress);
        return sampled ? votedLabels(found, guides) : found;
    }

    bool sampled;
    Matrix<float> landmarks;
    Sparse<float> graph;
    Neighbours guides;
};

Matrix<float> umapOf(const PreparedCells& cells, const LandmarkGraph& net, int dimensions, std::uint64_t seed,
                     const Progress& progress) {
    Matrix<float> places = umapLayout(net.graph, net.landmarks, dimensions, seed, progress);
    if (!net.sampled) {
        return places;
    }
    return refineUmapLayout(connectivities(cells.neighbours, progress), placedAmongGuides(places, net.guides, progress),
                            seed, progress);
}

} // namespace

Matrix<float> layOutInSpace(const PreparedCells& cells, std::uint64_t seed, const Progress& progress) {
    const LandmarkGraph net(neighbourSpace(cells), &cells.neighbours, cells.neighbours.indices.columns(), seed,
                            progress);
    return umapOf(cells, net, 3, seed, progress);
}

Layout layOutCells(const PreparedCells& cells, std::uint64_t seed, const Progress& progress,
                   const LayoutOptions& options) {
    const Dataset& data = *cells.data;
    const Matrix<float>& space = neighbourSpace(cells);
    const bool needsUmap = options.embedding == Reuse::New || drawableEmbeddings(data).empty();
    const bool needsClusters = options.clusters == Reuse::New || clusterColumn(data) == nullptr;
    Layout layout;
    if (const Embedding* own = findNamed(data.embeddings, "X_umap"); own != nullptr && !needsUmap) {
        layout.umap = completed(*own, space, seed, progress);
    }
    if (!needsUmap && !needsClusters) {
        return layout;
    }
    const int k = cells.neighbours.indices.columns();
    requireMemory(data.cellCount() * (32.0 * k + 400), "Laying out the cells");

    const LandmarkGraph net(space, &cells.neighbours, k, seed, progress);
    const auto layOut = [&] {
        if (needsUmap) {
            layout.umap = Embedding{"X_umap", umapOf(cells, net, 2, seed, progress)};
        }
    };
    const auto cluster = [&] {
        if (needsClusters) {
            layout.leiden = leidenColumn(net.communities(usualResolution, seed, progress));
        }
    };
    parallelInvoke(layOut, cluster);
    return layout;
}

std::vector<std::int32_t> clusterCells(const PreparedCells& cells, const CellSet& chosen, double resolution,
                                       std::uint64_t seed, const Progress& progress) {
    if (std::ssize(chosen) < minCells) {
        throw Error("Too few cells to cluster. Choose at least " + std::to_string(minCells) + '.');
    }
    const bool all = std::ssize(chosen) == cells.data->cellCount();
    return LandmarkGraph(selectRows(neighbourSpace(cells), chosen), all ? &cells.neighbours : nullptr,
                         cells.neighbours.indices.columns(), seed, progress)
        .communities(resolution, seed, progress);
}

} // namespace veloscope
