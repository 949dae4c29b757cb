#include "core/dynamics/step_graph.h"

#include "core/data/edges.h"
#include "core/data/limits.h"
#include "core/data/parallel.h"
#include "core/data/vector_math.h"
#include "core/preprocess/graph.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// A length of 0 would read as no edge.
float edgeLength(float squared) { return std::sqrt(squared) + 1e-15F; }

/// The smoothing already joins the neighbours both ways. Only each cell's edge to itself must go.
Graph graphOfSmoothing(const Sparse<float>& smoothing, const Matrix<float>& positions, const Progress& progress) {
    Graph graph;
    graph.rows = graph.columns = smoothing.rows;
    for (int cell = 1; cell <= graph.rows; ++cell) {
        graph.offsets.push_back(smoothing.offsets[cell] - cell);
    }
    allocateEntries(graph);
    parallelEach(graph.rows, 1024, progress, [&](int cell) {
        std::ranges::remove_copy(smoothing.rowIndices(cell), graph.indices.begin() + graph.offsets[cell], cell);
        const std::span lengths(graph.values.data() + graph.offsets[cell], graph.rowIndices(cell).size());
        measureSteps(positions.row(cell), viewOf(positions), graph.rowIndices(cell), lengths);
        std::ranges::transform(lengths, lengths.begin(), edgeLength);
    });
    return graph;
}

} // namespace

Graph neighbourGraph(const Neighbours& nearest, int count, const Matrix<float>& positions, const Progress& progress) {
    const auto edgesOf = [&](int cell, std::span<Edge> edges) {
        for (int k = 0; k < std::ssize(edges); ++k) {
            const int neighbour = nearest.indices(cell, k);
            edges[k] = {neighbour, edgeLength(squaredDistance(positions.row(cell), positions.row(neighbour)))};
        }
    };
    return bothWays(directedGraph(positions.rows(), std::min(count, nearest.indices.columns()), progress, edgesOf),
                    EdgeUnion::Larger, progress);
}

Graph stepGraph(const PreparedCells& cells, int neighbours, const Matrix<float>& positions, const Progress& progress) {
    const int known = cells.neighbours.indices.columns();
    if (neighbours == known && cells.flagged.empty() && cells.moments && cells.moments->isSmoothed()) {
        return graphOfSmoothing(cells.moments->smoothing(), positions, progress);
    }
    requireMemory(neighbours > known ? 100.0 * neighbours * positions.rows() : 0, "A walk with so many neighbours");
    // The seed only steers an approximate search, and a project must get the same graph on reopening.
    const Neighbours wider = neighbours > known
                                 ? soundNeighbours(neighbourSpace(cells), cells.flagged, neighbours, 0, progress)
                                 : Neighbours();
    const Neighbours& nearest = neighbours > known ? wider : cells.neighbours;
    Graph graph = neighbourGraph(nearest, neighbours, positions, progress);
    // With a single edge, a flagged cell lies on no way between two others.
    const std::vector<char> isFlagged = membership(cells.flagged, graph.rows);
    const auto mayHave = [&](int cell, int other) { return isFlagged[cell] == 0 || nearest.indices(cell, 0) == other; };
    keepEdges(graph, [&](int cell, int other) { return mayHave(cell, other) && mayHave(other, cell); });
    return graph;
}

} // namespace veloscope
