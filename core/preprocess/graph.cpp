#include "core/preprocess/graph.h"

#include "core/preprocess/support.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace veloscope {
namespace {

constexpr int graphGrain = 1024;
using Edge = std::pair<std::int32_t, float>;

/// `edgesOf` fills the `degree` edges that leave a cell, in any order.
Sparse<float> directedGraph(int cells, int degree, const Progress& progress,
                            const std::function<void(int, std::span<Edge>)>& edgesOf) {
    Sparse<float> graph;
    graph.rows = graph.columns = cells;
    for (std::int64_t cell = 1; cell <= cells; ++cell) {
        graph.offsets.push_back(cell * degree);
    }
    allocateEntries(graph);
    parallelFor(cells, graphGrain, [&](int begin, int end) {
        progress.throwIfCancelled();
        std::vector<Edge> edges(degree);
        for (int cell = begin; cell < end; ++cell) {
            edgesOf(cell, edges);
            std::ranges::sort(edges, {}, &Edge::first);
            for (int k = 0; k < degree; ++k) {
                graph.indices[graph.offsets[cell] + k] = edges[k].first;
                graph.values[graph.offsets[cell] + k] = edges[k].second;
            }
        }
    });
    return graph;
}

/// transposed() for a large graph, whose edges point anywhere. They are first dealt into bands of target cells, which
/// fit in the cache and can be sorted side by side.
Sparse<float> reversed(const Sparse<float>& graph, const Progress& progress) {
    struct Arrival {
        std::int32_t from;
        std::int32_t to;
        float weight;
    };
    constexpr int bandCells = 2048;
    std::vector<std::vector<Arrival>> bands((graph.rows + bandCells - 1) / bandCells);
    for (std::vector<Arrival>& band : bands) {
        band.reserve(graph.indices.size() / bands.size() * 5 / 4);
    }
    Sparse<float> result;
    result.rows = result.columns = graph.rows;
    result.offsets.resize(graph.offsets.size());
    for (int cell = 0; cell < graph.rows; ++cell) {
        progress.throwIfCancelled();
        for (auto k = graph.offsets[cell]; k < graph.offsets[cell + 1]; ++k) {
            bands[graph.indices[k] / bandCells].push_back({cell, graph.indices[k], graph.values[k]});
        }
    }
    parallelFor(graph.rows, bandCells, [&](int begin, int) {
        for (const Arrival& edge : bands[begin / bandCells]) {
            ++result.offsets[edge.to + 1];
        }
    });
    std::partial_sum(result.offsets.begin(), result.offsets.end(), result.offsets.begin());
    allocateEntries(result);
    std::vector<std::int64_t> next = result.offsets;
    parallelFor(graph.rows, bandCells, [&](int begin, int) {
        progress.throwIfCancelled();
        for (const Arrival& edge : bands[begin / bandCells]) {
            result.indices[next[edge.to]] = edge.from;
            result.values[next[edge.to]++] = edge.weight;
        }
    });
    return result;
}

/// Calls visit(column, a + b − a·b) for each column that either matrix has in this row.
template <class Visit> void uniteRow(const Sparse<float>& a, const Sparse<float>& b, int row, Visit visit) {
    constexpr int past = std::numeric_limits<int>::max();
    auto i = a.offsets[row];
    auto j = b.offsets[row];
    while (i < a.offsets[row + 1] || j < b.offsets[row + 1]) {
        const int columnA = i < a.offsets[row + 1] ? a.indices[i] : past;
        const int columnB = j < b.offsets[row + 1] ? b.indices[j] : past;
        const float first = columnA <= columnB ? a.values[i++] : 0;
        const float second = columnB <= columnA ? b.values[j++] : 0;
        visit(std::min(columnA, columnB), first + second - first * second);
    }
}

/// The chance that an edge exists in at least one direction.
Sparse<float> fuzzyUnion(const Sparse<float>& forward, const Progress& progress) {
    const Sparse<float> backward = reversed(forward, progress);
    Sparse<float> graph;
    graph.rows = graph.columns = forward.rows;
    graph.offsets.resize(forward.offsets.size());
    parallelFor(graph.rows, graphGrain, [&](int begin, int end) {
        progress.throwIfCancelled();
        for (int row = begin; row < end; ++row) {
            uniteRow(forward, backward, row, [&](int, float) { ++graph.offsets[row + 1]; });
        }
    });
    std::partial_sum(graph.offsets.begin(), graph.offsets.end(), graph.offsets.begin());
    allocateEntries(graph);
    parallelFor(graph.rows, graphGrain, [&](int begin, int end) {
        progress.throwIfCancelled();
        for (int row = begin; row < end; ++row) {
            auto place = graph.offsets[row];
            uniteRow(forward, backward, row, [&](int column, float weight) {
                graph.indices[place] = column;
                graph.values[place++] = weight;
            });
        }
    });
    return graph;
}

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
    return fuzzyUnion(directedGraph(neighbours.indices.rows(), neighbours.indices.columns(), progress, edgesOf),
                      progress);
}

Sparse<float> smoothingWeights(const Neighbours& neighbours, const Progress& progress) {
    const int k = neighbours.indices.columns();
    const auto edgesOf = [&](int cell, std::span<Edge> edges) {
        for (int i = 0; i < k; ++i) {
            edges[i] = {neighbours.indices(cell, i), 1};
        }
        edges[k] = {cell, 1};
    };
    Sparse<float> graph = fuzzyUnion(directedGraph(neighbours.indices.rows(), k + 1, progress, edgesOf), progress);
    for (int cell = 0; cell < graph.rows; ++cell) {
        const std::int64_t count = graph.offsets[cell + 1] - graph.offsets[cell];
        std::fill_n(graph.values.begin() + graph.offsets[cell], count, 1.0F / static_cast<float>(count));
    }
    return graph;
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
