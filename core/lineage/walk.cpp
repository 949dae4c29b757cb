#include "core/data/parallel.h"
#include "core/data/sparse_edit.h"
#include "core/dynamics/step_graph.h"
#include "core/lineage/model.h"
#include "core/markov/graph.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace veloscope {
namespace {

/// The weight of a step back into an earlier segment, or across to a branch that has parted. It is higher from a
/// cell whose heading is in doubt, and never 0, as a cell can be misplaced.
constexpr double contraryWeight = 0.02;
/// The same between two segments that the user drew, and whose cells the user has thereby placed.
constexpr double contraryToDrawn = 0.002;
/// From each cell at its edge.
constexpr std::size_t stepsOverGap = 5;

/// The weight of a step from each segment to each.
Matrix<double> weightsBetweenSegments(const Lineages& lineages) {
    const std::vector<Segment>& segments = lineages.skeleton.segments;
    const int count = lineages.skeleton.segmentCount();
    const std::vector<int> directed =
        indicesWhere(count, [&](int index) { return lineages.verdicts[index].isDirected(); });
    Matrix<float> follows(count, count);
    for (const int before : directed) {
        for (const int after : directed) {
            follows(before, after) = segments[before].to == segments[after].from ? 1 : 0;
        }
    }
    const Graph onward = toSparse(follows);
    const auto hops =
        tabulate<std::vector<int>>(count, [&](int index) { return breadthFirst(onward, std::array{index}, {}).hops; });
    Matrix<double> weights(count, count, 1);
    for (const int from : directed) {
        for (const int to : directed) {
            const bool drawn =
                segments[from].source == SegmentSource::Drawn && segments[to].source == SegmentSource::Drawn;
            weights(from, to) = hops[from][to] >= 0 ? 1 : drawn ? contraryToDrawn : contraryWeight;
        }
    }
    return weights;
}

} // namespace

Graph lineageSteps(const PreparedCells& cells, const Lineages& lineages, int neighbours, const Matrix<float>& positions,
                   const Progress& progress) {
    Graph graph = stepGraph(cells, neighbours, positions, progress);
    if (lineages.gaps.empty()) {
        return graph;
    }
    std::map<int, std::map<int, float>> crossings;
    for (const auto& [before, after] : lineages.gaps) {
        for (std::size_t k = 0; k < stepsOverGap * std::max(before.size(), after.size()); ++k) {
            const int from = before[k / stepsOverGap % before.size()];
            // With its true length, such a step would never be taken.
            if (const int to = after[k % after.size()]; to != from) {
                crossings[from][to] = crossings[to][from] = std::ranges::min(graph.rowValues(from));
            }
        }
    }
    Graph across;
    across.columns = graph.columns;
    for (int cell = 0; cell < graph.rows; ++cell) {
        for (const auto& [other, length] : crossings.contains(cell) ? crossings[cell] : std::map<int, float>()) {
            if (!std::ranges::binary_search(graph.rowIndices(cell), other)) {
                across.append(other, length);
            }
        }
        across.endRow();
    }
    return sumOf(graph, across, progress);
}

void keepToLineages(Sparse<double>& transitions, const Lineages& lineages, std::span<const CellHeading> headings) {
    const Matrix<double> weights = weightsBetweenSegments(lineages);
    parallelEach(transitions.rows, 4096, [&](int cell) {
        const std::span row(transitions.values.data() + transitions.offsets[cell], transitions.rowIndices(cell).size());
        std::ranges::transform(row, transitions.rowIndices(cell), row.begin(), [&](double chance, int next) {
            const auto [own, doubt] = headings[cell];
            const int other = headings[next].segment;
            return own < 0 || other < 0 ? chance : chance * std::max<double>(weights(own, other), doubt);
        });
        const double sum = std::reduce(row.begin(), row.end());
        std::ranges::transform(row, row.begin(), [sum](double chance) { return chance / sum; });
    });
}

} // namespace veloscope
