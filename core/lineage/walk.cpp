#include "core/data/parallel.h"
#include "core/lineage/model.h"
#include "core/markov/graph.h"

#include <algorithm>
#include <numeric>

namespace veloscope {
namespace {

/// The weight of a step between two branches that have parted. It is not 0, as the place of a cell near a branch point
/// is unsure.
constexpr double sidewaysWeight = 0.2;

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
            weights(from, to) = std::max(hops[from][to], hops[to][from]) >= 0 ? 1 : sidewaysWeight;
        }
    }
    return weights;
}

} // namespace

void keepToLineages(Sparse<double>& transitions, const Lineages& lineages) {
    const Matrix<double> weights = weightsBetweenSegments(lineages);
    const std::vector<Place>& places = lineages.skeleton.places;
    parallelEach(transitions.rows, 4096, [&](int cell) {
        const std::span row(transitions.values.data() + transitions.offsets[cell], transitions.rowIndices(cell).size());
        std::ranges::transform(row, transitions.rowIndices(cell), row.begin(), [&](double chance, int next) {
            const bool placed = places[cell].placed && places[next].placed;
            return chance * (placed ? weights(places[cell].segment, places[next].segment) : 1);
        });
        const double sum = std::reduce(row.begin(), row.end());
        std::ranges::transform(row, row.begin(), [sum](double chance) { return chance / sum; });
    });
}

} // namespace veloscope
