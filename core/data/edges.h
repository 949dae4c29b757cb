#pragma once

// The two steps from lists of neighbours to a symmetric graph, whatever its weights mean.

#include "core/data/matrix.h"

#include <cstdint>
#include <functional>
#include <span>
#include <utility>

namespace veloscope {

/// The cell that it leads to, and its weight.
using Edge = std::pair<std::int32_t, float>;

/// `edgesOf` fills the `degree` edges that leave a cell, in any order. It is called from several threads.
Sparse<float> directedGraph(int cells, int degree, const Progress& progress,
                            const std::function<void(int cell, std::span<Edge>)>& edgesOf);

/// What an edge weighs if it has the weight a one way and b the other.
enum class EdgeUnion : std::uint8_t {
    Fuzzy,  ///< a + b − a·b: the chance that it exists in at least one direction
    Larger, ///< max(a, b)
};

/// The edges and their reverses. The weights must be finite, and none negative.
Sparse<float> bothWays(const Sparse<float>& forward, EdgeUnion rule, const Progress& progress);

/// Removes the edges for which `stays(from, to)` is false.
void keepEdges(Sparse<float>& graph, const auto& stays) {
    std::int64_t kept = 0;
    std::int64_t edge = 0;
    for (int cell = 0; cell < graph.rows; ++cell) {
        for (; edge < graph.offsets[cell + 1]; ++edge) {
            if (stays(cell, graph.indices[edge])) {
                graph.indices[kept] = graph.indices[edge];
                graph.values[kept++] = graph.values[edge];
            }
        }
        graph.offsets[cell + 1] = kept;
    }
    graph.indices.resize(kept);
    graph.values.resize(kept);
}

} // namespace veloscope
