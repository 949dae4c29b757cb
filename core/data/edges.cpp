#include "core/data/edges.h"

#include "core/data/parallel.h"

#include <algorithm>
#include <limits>
#include <numeric>

namespace veloscope {
namespace {

constexpr int graphGrain = 1024;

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

/// Calls visit(column, a, b) for each column that either matrix has in this row; a missing entry is 0.
template <class Visit> void uniteRow(const Sparse<float>& a, const Sparse<float>& b, int row, Visit visit) {
    constexpr int past = std::numeric_limits<int>::max();
    auto i = a.offsets[row];
    auto j = b.offsets[row];
    while (i < a.offsets[row + 1] || j < b.offsets[row + 1]) {
        const int columnA = i < a.offsets[row + 1] ? a.indices[i] : past;
        const int columnB = j < b.offsets[row + 1] ? b.indices[j] : past;
        const float first = columnA <= columnB ? a.values[i++] : 0;
        const float second = columnB <= columnA ? b.values[j++] : 0;
        visit(std::min(columnA, columnB), first, second);
    }
}

} // namespace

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

Sparse<float> bothWays(const Sparse<float>& forward, EdgeUnion rule, const Progress& progress) {
    const Sparse<float> backward = reversed(forward, progress);
    Sparse<float> graph;
    graph.rows = graph.columns = forward.rows;
    graph.offsets.resize(forward.offsets.size());
    parallelFor(graph.rows, graphGrain, [&](int begin, int end) {
        progress.throwIfCancelled();
        for (int row = begin; row < end; ++row) {
            uniteRow(forward, backward, row, [&](int, float, float) { ++graph.offsets[row + 1]; });
        }
    });
    std::partial_sum(graph.offsets.begin(), graph.offsets.end(), graph.offsets.begin());
    allocateEntries(graph);
    parallelFor(graph.rows, graphGrain, [&](int begin, int end) {
        progress.throwIfCancelled();
        for (int row = begin; row < end; ++row) {
            auto place = graph.offsets[row];
            uniteRow(forward, backward, row, [&](int column, float out, float in) {
                graph.indices[place] = column;
                graph.values[place++] = rule == EdgeUnion::Fuzzy ? out + in - out * in : std::max(out, in);
            });
        }
    });
    return graph;
}

} // namespace veloscope
