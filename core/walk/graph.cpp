#include "core/walk/graph.h"

#include "core/data/limits.h"
#include "core/data/parallel.h"
#include "core/data/vector_math.h"
#include "core/preprocess/neighbours.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// The union of the edges and their reverses.
Graph bothWays(const Graph& forward) {
    const Graph backward = transposed(forward);
    Graph graph;
    graph.columns = forward.columns;
    graph.indices.reserve(forward.indices.size() * 3 / 2);
    graph.values.reserve(forward.indices.size() * 3 / 2);
    for (int cell = 0; cell < forward.rows; ++cell) {
        std::int64_t a = forward.offsets[cell];
        std::int64_t b = backward.offsets[cell];
        while (a < forward.offsets[cell + 1] || b < backward.offsets[cell + 1]) {
            const int out = a < forward.offsets[cell + 1] ? forward.indices[a] : graph.columns;
            const int in = b < backward.offsets[cell + 1] ? backward.indices[b] : graph.columns;
            graph.append(std::min(out, in), out <= in ? forward.values[a] : backward.values[b]);
            a += out <= in ? 1 : 0;
            b += in <= out ? 1 : 0;
        }
        graph.endRow();
    }
    return graph;
}

/// Lowers a flood from the top. Every dry patch is named after its summit.
class Flood {
public:
    Flood(std::span<const double> heights, std::span<const double> prominence, int minCells)
        : heights_(heights), prominence_(prominence), minCells_(minCells), parent_(heights.size(), -1),
          dry_(heights.size()), closed_(heights.size()), lowest_(heights.size()) {}

    void uncover(int cell, std::span<const std::int32_t> neighbours) {
        int patch = parent_[cell] = cell;
        for (const int neighbour : neighbours) {
            if (parent_[neighbour] >= 0 && summitOf(neighbour) != patch) {
                patch = join(patch, summitOf(neighbour), heights_[cell]);
            }
        }
        lowest_[patch] = heights_[cell];
        if (closed_[patch] == 0) {
            dry_[patch].push_back(cell);
        }
    }

    std::vector<Peak> finish() {
        for (int cell = 0; cell < std::ssize(parent_); ++cell) {
            if (parent_[cell] == cell) {
                peaks_.push_back({cell, heights_[cell] - lowest_[cell], true, std::move(dry_[cell])});
            }
        }
        for (Peak& peak : peaks_) {
            std::ranges::sort(peak.slopes, [this](int a, int b) { return above(a, b); });
        }
        return std::move(peaks_);
    }

    [[nodiscard]] bool above(int a, int b) const {
        return heights_[a] != heights_[b] ? heights_[a] > heights_[b] : a < b;
    }

private:
    int summitOf(int cell) {
        while (parent_[cell] != cell) {
            cell = parent_[cell] = parent_[parent_[cell]];
        }
        return cell;
    }

    int join(int a, int b, double saddle) {
        const int high = above(a, b) ? a : b;
        const int low = a + b - high;
        const double rise = heights_[low] - saddle;
        CellSet cells = std::move(dry_[low]);
        if (closed_[low] != 0 || (rise >= prominence_[low] && std::ssize(cells) >= minCells_)) {
            peaks_.push_back({low, rise, false, std::move(cells)});
            closed_[high] = 1;
        } else if (closed_[high] == 0) {
            if (cells.size() > dry_[high].size()) {
                cells.swap(dry_[high]);
            }
            dry_[high].insert(dry_[high].end(), cells.begin(), cells.end());
        }
        parent_[low] = high;
        return high;
    }

    std::span<const double> heights_;
    std::span<const double> prominence_;
    int minCells_;
    std::vector<int> parent_;
    std::vector<CellSet> dry_;
    std::vector<char> closed_; ///< the patch has met another prominent one, so its slopes grow no more
    std::vector<double> lowest_;
    std::vector<Peak> peaks_;
};

} // namespace

Graph neighbourGraph(const Neighbours& nearest, int count, const Matrix<float>& positions) {
    count = std::min(count, nearest.indices.columns());
    Graph forward;
    forward.columns = positions.rows();
    for (int cell = 0; cell < positions.rows(); ++cell) {
        for (const int neighbour : nearest.indices.row(cell).first(count)) {
            // A length of 0 would read as no edge.
            forward.append(neighbour,
                           std::sqrt(squaredDistance(positions.row(cell), positions.row(neighbour))) + 1e-15F);
        }
        forward.endRow();
    }
    // Transposing also puts the rows in order.
    return bothWays(transposed(forward));
}

const Matrix<float>& neighbourSpace(const PreparedCells& cells) {
    const Embedding* stored =
        cells.representation.empty() ? nullptr : findNamed(cells.data->embeddings, cells.representation);
    return stored != nullptr ? stored->coordinates : cells.components;
}

Graph stepGraph(const PreparedCells& cells, int neighbours, const Matrix<float>& positions, const Progress& progress) {
    if (neighbours <= cells.neighbours.indices.columns()) {
        return neighbourGraph(cells.neighbours, neighbours, positions);
    }
    requireMemory(100.0 * neighbours * positions.rows(), "A walk with so many neighbours");
    // The seed only steers an approximate search, and a project must get the same graph on reopening.
    return neighbourGraph(nearestNeighbours(neighbourSpace(cells), neighbours, 0, progress), neighbours, positions);
}

Graph graphOfSteps(const Sparse<double>& transitions) {
    return bothWays({transitions.rows, transitions.columns, transitions.offsets, transitions.indices,
                     std::vector<float>(transitions.indices.size(), 1)});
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

std::vector<CellSet> islands(const Graph& graph) {
    std::vector<CellSet> found;
    std::vector<char> seen(graph.rows);
    for (int start = 0; start < graph.rows; ++start) {
        if (seen[start] != 0) {
            continue;
        }
        CellSet& cells = found.emplace_back(1, start);
        seen[start] = 1;
        for (std::size_t next = 0; next < cells.size(); ++next) {
            for (const int neighbour : graph.rowIndices(cells[next])) {
                if (seen[neighbour] == 0) {
                    seen[neighbour] = 1;
                    cells.push_back(neighbour);
                }
            }
        }
        std::ranges::sort(cells);
    }
    return found;
}

template <class T>
Search breadthFirst(const Sparse<T>& edges, std::span<const int> sources, std::span<const char> walls) {
    Search search{{sources.begin(), sources.end()}, std::vector<int>(edges.rows, -1)};
    for (const int source : sources) {
        search.hops[source] = 0;
    }
    for (std::size_t next = 0; next < search.order.size(); ++next) {
        const int cell = search.order[next];
        for (std::int64_t e = edges.offsets[cell]; e < edges.offsets[cell + 1]; ++e) {
            const int neighbour = edges.indices[e];
            if (search.hops[neighbour] < 0 && edges.values[e] > 0 && (walls.empty() || walls[neighbour] == 0)) {
                search.hops[neighbour] = search.hops[cell] + 1;
                search.order.push_back(neighbour);
            }
        }
    }
    return search;
}
template Search breadthFirst(const Sparse<float>&, std::span<const int>, std::span<const char>);
template Search breadthFirst(const Sparse<double>&, std::span<const int>, std::span<const char>);

std::vector<double> averaged(const Graph& graph, std::span<const double> values) {
    std::vector<double> means(graph.rows);
    parallelFor(graph.rows, 4096, [&](int begin, int end) {
        for (int cell = begin; cell < end; ++cell) {
            double sum = values[cell];
            for (const int neighbour : graph.rowIndices(cell)) {
                sum += values[neighbour];
            }
            means[cell] = sum / static_cast<double>(graph.rowIndices(cell).size() + 1);
        }
    });
    return means;
}

std::vector<Peak> prominentPeaks(const Graph& graph, std::span<const double> heights,
                                 std::span<const double> prominence, int minCells) {
    Flood flood(heights, prominence, minCells);
    std::vector<int> order = allIndices(graph.rows);
    std::ranges::sort(order, [&](int a, int b) { return flood.above(a, b); });
    for (const int cell : order) {
        flood.uncover(cell, graph.rowIndices(cell));
    }
    return flood.finish();
}

std::vector<char> membership(std::span<const int> cells, int cellCount) {
    std::vector<char> marks(cellCount);
    for (const int cell : cells) {
        marks[cell] = 1;
    }
    return marks;
}

} // namespace veloscope
