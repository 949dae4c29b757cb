#include "core/field/step_graph.h"

#include "core/data/edges.h"
#include "core/data/limits.h"
#include "core/data/vector_math.h"

#include <algorithm>
#include <cmath>

namespace veloscope {

Graph neighbourGraph(const Neighbours& nearest, int count, const Matrix<float>& positions, const Progress& progress) {
    const auto edgesOf = [&](int cell, std::span<Edge> edges) {
        for (int k = 0; k < std::ssize(edges); ++k) {
            const int neighbour = nearest.indices(cell, k);
            // A length of 0 would read as no edge.
            edges[k] = {neighbour, std::sqrt(squaredDistance(positions.row(cell), positions.row(neighbour))) + 1e-15F};
        }
    };
    return bothWays(directedGraph(positions.rows(), std::min(count, nearest.indices.columns()), progress, edgesOf),
                    EdgeUnion::Larger, progress);
}

Graph stepGraph(const PreparedCells& cells, int neighbours, const Matrix<float>& positions, const Progress& progress) {
    if (neighbours <= cells.neighbours.indices.columns()) {
        return neighbourGraph(cells.neighbours, neighbours, positions, progress);
    }
    requireMemory(100.0 * neighbours * positions.rows(), "A walk with so many neighbours");
    // The seed only steers an approximate search, and a project must get the same graph on reopening.
    return neighbourGraph(nearestNeighbours(neighbourSpace(cells), neighbours, 0, progress), neighbours, positions,
                          progress);
}

} // namespace veloscope
