#include "core/preprocess/graph.h"

#include "core/data/edges.h"
#include "core/data/set_algebra.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// w = exp(−λ·max(0, d − ρ)), with ρ the least distance above 0 and λ such that Σw = log₂(k + 1).
void weighByDistance(std::span<const float> distances, std::span<Edge> edges) {
    const auto firstApart = std::ranges::upper_bound(distances, 0.0F);
    const float nearest = firstApart == distances.end() ? 0 : *firstApart;
    const float wanted = std::log2(static_cast<float>(distances.size() + 1));
    // ln Σw falls and is convex in λ, so Newton's method climbs from 0 to the root without passing it.
    float decay = 0;
    for (int round = 0; round < 12; ++round) {
        float sum = 0;
        float slope = 0;
        for (std::size_t k = 0; k < distances.size(); ++k) {
            const float excess = std::max(0.0F, distances[k] - nearest);
            edges[k].second = std::max(std::exp(-decay * excess), 1e-8F);
            sum += edges[k].second;
            slope += excess * edges[k].second;
        }
        if (sum < wanted * 1.0005F || slope < 1e-20F) {
            break;
        }
        decay += std::log(sum / wanted) * sum / slope;
    }
}

} // namespace

Sparse<float> connectivities(const Neighbours& neighbours, const Progress& progress) {
    const auto edgesOf = [&](int cell, std::span<Edge> edges) {
        weighByDistance(neighbours.distances.row(cell), edges);
        for (int k = 0; k < std::ssize(edges); ++k) {
            edges[k].first = neighbours.indices(cell, k);
        }
    };
    return bothWays(directedGraph(neighbours.indices.rows(), neighbours.indices.columns(), progress, edgesOf),
                    EdgeUnion::Fuzzy, progress);
}

Sparse<float> smoothingWeights(const Neighbours& neighbours, const Progress& progress, const CellSet& flagged) {
    const int k = neighbours.indices.columns();
    const auto edgesOf = [&](int cell, std::span<Edge> edges) {
        for (int i = 0; i < k; ++i) {
            edges[i] = {neighbours.indices(cell, i), 1};
        }
        edges[k] = {cell, 1};
    };
    Sparse<float> graph =
        bothWays(directedGraph(neighbours.indices.rows(), k + 1, progress, edgesOf), EdgeUnion::Larger, progress);
    if (!flagged.empty()) {
        const std::vector<char> isFlagged = membership(flagged, graph.rows);
        keepEdges(graph, [&](int cell, int other) { return other == cell || isFlagged[other] == 0; });
    }
    for (int cell = 0; cell < graph.rows; ++cell) {
        const std::int64_t count = graph.offsets[cell + 1] - graph.offsets[cell];
        std::fill_n(graph.values.begin() + graph.offsets[cell], count, 1.0F / static_cast<float>(count));
    }
    return graph;
}

Neighbours soundNeighbours(const Matrix<float>& points, const CellSet& flagged, int k, std::uint64_t seed,
                           const Progress& progress) {
    if (flagged.empty()) {
        return nearestNeighbours(points, k, seed, progress);
    }
    const CellSet sound = without(allIndices(points.rows()), flagged);
    const Matrix<float> among = selectRows(points, sound);
    const Neighbours ofSound = nearestNeighbours(among, k, seed, progress);
    const int found = ofSound.indices.columns();
    Neighbours all{{points.rows(), found}, {points.rows(), found}};
    const auto enter = [&](const Neighbours& some, const CellSet& cells) {
        for (int row = 0; const int cell : cells) {
            std::ranges::transform(some.indices.row(row), all.indices.row(cell).begin(),
                                   [&](int place) { return sound[place]; });
            std::ranges::copy(some.distances.row(row++), all.distances.row(cell).begin());
        }
    };
    enter(ofSound, sound);
    enter(nearestAmong(among, selectRows(points, flagged), found, seed, progress.silenced()), flagged);
    return all;
}

std::vector<int> localOrder(const Sparse<float>& graph, const Progress& progress) {
    // Breadth first: a front that sweeps along the data.
    std::vector<int> order;
    order.reserve(graph.rows);
    std::vector<bool> reached(graph.rows);
    std::size_t next = 0;
    for (int start = 0; start < graph.rows; ++start) {
        if (!reached[start]) {
            reached[start] = true;
            order.push_back(start);
        }
        for (; next < order.size(); ++next) {
            progress.throwIfCancelled();
            for (const int other : graph.rowIndices(order[next])) {
                if (!reached[other]) {
                    reached[other] = true;
                    order.push_back(other);
                }
            }
        }
    }
    return order;
}

} // namespace veloscope
