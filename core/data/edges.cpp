#include "core/data/edges.h"

#include "core/data/parallel.h"
#include "core/data/vector_math.h"

#include <algorithm>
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
    parallelFor(graph.rows, bandCells, progress, [&](int begin, int) {
        for (const Arrival& edge : bands[begin / bandCells]) {
            result.indices[next[edge.to]] = edge.from;
            result.values[next[edge.to]++] = edge.weight;
        }
    });
    return result;
}

/// Calls visit(column, a, b) for each column that either matrix has in this row; a missing entry is 0.
template <class Visit> void uniteRow(const Sparse<float>& a, const Sparse<float>& b, int row, Visit visit) {
    auto i = a.offsets[row];
    auto j = b.offsets[row];
    // Arithmetic in place of branches, which could not be predicted.
    while (i < a.offsets[row + 1] && j < b.offsets[row + 1]) {
        const int inA = a.indices[i] <= b.indices[j] ? 1 : 0;
        const int inB = b.indices[j] <= a.indices[i] ? 1 : 0;
        visit(std::min(a.indices[i], b.indices[j]), static_cast<float>(inA) * a.values[i],
              static_cast<float>(inB) * b.values[j]);
        i += inA;
        j += inB;
    }
    for (; i < a.offsets[row + 1]; ++i) {
        visit(a.indices[i], a.values[i], 0);
    }
    for (; j < b.offsets[row + 1]; ++j) {
        visit(b.indices[j], 0, b.values[j]);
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
    parallelFor(cells, graphGrain, progress, [&](int begin, int end) {
        std::vector<Edge> edges(degree);
        std::vector<std::int32_t> ends(degree);
        std::vector<std::int32_t> order;
        for (int cell = begin; cell < end; ++cell) {
            edgesOf(cell, edges);
            std::ranges::transform(edges, ends.begin(), &Edge::first);
            sortedOrder(ends, order);
            for (int k = 0; k < degree; ++k) {
                graph.indices[graph.offsets[cell] + k] = edges[order[k]].first;
                graph.values[graph.offsets[cell] + k] = edges[order[k]].second;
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
    parallelEach(graph.rows, graphGrain, progress, [&](int row) {
        uniteRow(forward, backward, row, [&](int, float, float) { ++graph.offsets[row + 1]; });
    });
    std::partial_sum(graph.offsets.begin(), graph.offsets.end(), graph.offsets.begin());
    allocateEntries(graph);
    parallelEach(graph.rows, graphGrain, progress, [&](int row) {
        auto place = graph.offsets[row];
        uniteRow(forward, backward, row, [&](int column, float out, float in) {
            graph.indices[place] = column;
            graph.values[place++] = rule == EdgeUnion::Fuzzy ? out + in - out * in : std::max(out, in);
        });
    });
    return graph;
}

} // namespace veloscope
