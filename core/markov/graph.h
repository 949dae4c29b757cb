#pragma once

#include "core/data/dataset.h"

#include <span>
#include <vector>

namespace veloscope {

/// Cells joined both ways to their neighbours. The values are the lengths of the edges.
using Graph = Sparse<float>;

/// The edges of a walk, both ways, each of length 1.
Graph graphOfSteps(const Sparse<double>& transitions, const Progress& progress);

/// Whether every step has a chance above 0, and so has the step back.
bool stepsGoBothWays(const Sparse<double>& transitions);

/// The edges that both their ends count among the third with most shared neighbours. The few long edges between
/// two branches are not among them.
Graph firmEdges(const Graph& graph, const Progress& progress);

/// The member that names the set of `member`, among disjoint sets in which that one is its own parent.
inline int setOf(std::span<int> parents, int member) {
    while (parents[member] != member) {
        member = parents[member] = parents[parents[member]];
    }
    return member;
}

/// In the order of their first cells.
std::vector<CellSet> connectedComponents(const Graph& graph, const Progress& progress);

/// Breadth-first search along the entries above 0.
struct Search {
    std::vector<int> order; ///< the cells that were found, the sources first
    std::vector<int> hops;  ///< per cell; -1 where it was not found
};

/// Never enters a cell that is marked in `walls`. Defined for float and double.
template <class T>
Search breadthFirst(const Sparse<T>& edges, std::span<const int> sources, const Progress& progress,
                    std::span<const char> walls = {});

/// Replaces each value by the mean over the cell and its neighbours.
std::vector<double> averaged(const Graph& graph, std::span<const double> values);

} // namespace veloscope
