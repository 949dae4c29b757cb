#include "core/markov/graph.h"

#include "core/data/edges.h"
#include "core/data/parallel.h"
#include "core/data/prefetch.h"

#include <algorithm>

namespace veloscope {

Graph graphOfSteps(const Sparse<double>& transitions, const Progress& progress) {
    return bothWays({transitions.rows, transitions.columns, transitions.offsets, transitions.indices,
                     std::vector<float>(transitions.indices.size(), 1)},
                    EdgeUnion::Larger, progress);
}

bool stepsGoBothWays(const Sparse<double>& transitions) {
    // Rows ascend, so the steps back come up in the order in which they are stored.
    std::vector<std::int64_t> unmatched = transitions.offsets;
    for (int cell = 0; cell < transitions.rows; ++cell) {
        for (const int next : transitions.rowIndices(cell)) {
            const std::int64_t back = unmatched[next]++;
            if (back == transitions.offsets[next + 1] || transitions.indices[back] != cell) {
                return false;
            }
        }
    }
    return std::ranges::all_of(transitions.values, [](double chance) { return chance > 0; });
}

Graph firmEdges(const Graph& graph, const Progress& progress) {
    constexpr std::size_t fewest = 6;
    std::vector<char> firm(graph.indices.size());
    parallelFor(graph.rows, 2048, [&](int begin, int end) {
        std::vector<char> adjacent(graph.rows);
        std::vector<std::pair<float, std::int64_t>> ranked;
        for (int cell = begin; cell < end; ++cell) {
            progress.throwIfCancelled();
            const auto around = graph.rowIndices(cell);
            std::ranges::for_each(around, [&](int other) { adjacent[other] = 1; });
            ranked.clear();
            for (std::int64_t e = graph.offsets[cell]; e < graph.offsets[cell + 1]; ++e) {
                const auto theirs = graph.rowIndices(graph.indices[e]);
                int shared = 0;
                std::ranges::for_each(theirs, [&](int other) { shared += adjacent[other]; });
                ranked.emplace_back(-static_cast<float>(shared) / static_cast<float>(around.size() + theirs.size()), e);
            }
            std::ranges::for_each(around, [&](int other) { adjacent[other] = 0; });
            const std::size_t kept = std::min(ranked.size(), std::max(fewest, ranked.size() / 3));
            std::ranges::nth_element(ranked, ranked.begin() + static_cast<std::ptrdiff_t>(kept));
            std::ranges::for_each(std::span(ranked).first(kept), [&](const auto& edge) { firm[edge.second] = 1; });
        }
    });
    Graph mutual;
    mutual.columns = graph.columns;
    for (int cell = 0; cell < graph.rows; ++cell) {
        progress.throwIfCancelled();
        for (std::int64_t e = graph.offsets[cell]; e < graph.offsets[cell + 1]; ++e) {
            const auto theirs = graph.rowIndices(graph.indices[e]);
            if (firm[e] != 0 &&
                firm[graph.offsets[graph.indices[e]] + (std::ranges::lower_bound(theirs, cell) - theirs.begin())] !=
                    0) {
                mutual.append(graph.indices[e], graph.values[e]);
            }
        }
        mutual.endRow();
    }
    return mutual;
}

std::vector<CellSet> connectedComponents(const Graph& graph, const Progress& progress) {
    // Disjoint sets, each named after its first cell. Unlike a search, this reads the edges in order.
    std::vector<int> parent = allIndices(graph.rows);
    for (int cell = 0; cell < graph.rows; ++cell) {
        progress.throwIfCancelled();
        int own = setOf(parent, cell);
        for (const int neighbour : graph.rowIndices(cell)) {
            if (neighbour > cell) {
                break;
            }
            if (const int other = parent[neighbour] == own ? own : setOf(parent, neighbour); other != own) {
                parent[std::max(own, other)] = std::min(own, other);
                own = std::min(own, other);
            }
            parent[neighbour] = own;
        }
    }
    std::vector<CellSet> found;
    std::vector<int> componentOf(graph.rows);
    for (int cell = 0; cell < graph.rows; ++cell) {
        if (setOf(parent, cell) == cell) {
            componentOf[cell] = static_cast<int>(found.size());
            found.emplace_back();
        }
        found[componentOf[setOf(parent, cell)]].push_back(cell);
    }
    return found;
}

template <class T>
Search breadthFirst(const Sparse<T>& edges, std::span<const int> sources, const Progress& progress,
                    std::span<const char> walls) {
    Search search{{sources.begin(), sources.end()}, std::vector<int>(edges.rows, -1)};
    std::vector<char> closed(walls.begin(), walls.end());
    closed.resize(edges.rows);
    for (const int source : sources) {
        search.hops[source] = 0;
        closed[source] = 1;
    }
    for (std::size_t next = 0; next < search.order.size(); ++next) {
        progress.throwIfCancelled();
        if (next + 8 < search.order.size()) {
            prefetch(std::span(edges.offsets).subspan(search.order[next + 8], 1));
            prefetch(edges.rowIndices(search.order[next + 3]));
            prefetch(edges.rowValues(search.order[next + 3]));
        }
        const int cell = search.order[next];
        const auto values = edges.rowValues(cell);
        const auto neighbours = edges.rowIndices(cell);
        for (std::size_t k = 0; k < neighbours.size(); ++k) {
            if (closed[neighbours[k]] == 0 && values[k] > 0) {
                closed[neighbours[k]] = 1;
                search.hops[neighbours[k]] = search.hops[cell] + 1;
                search.order.push_back(neighbours[k]);
            }
        }
    }
    return search;
}
template Search breadthFirst(const Sparse<float>&, std::span<const int>, const Progress&, std::span<const char>);
template Search breadthFirst(const Sparse<double>&, std::span<const int>, const Progress&, std::span<const char>);

std::vector<double> averaged(const Graph& graph, std::span<const double> values) {
    std::vector<double> means(graph.rows);
    parallelEach(graph.rows, 4096, [&](int cell) {
        double sum = values[cell];
        for (const int neighbour : graph.rowIndices(cell)) {
            sum += values[neighbour];
        }
        means[cell] = sum / static_cast<double>(graph.rowIndices(cell).size() + 1);
    });
    return means;
}

} // namespace veloscope
