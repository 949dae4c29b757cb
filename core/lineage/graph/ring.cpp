#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "core/lineage/graph/branches.h"
#include "core/preprocess/pca.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace veloscope {

std::vector<Polyline> traceRing(const Landmarks& island) {
    constexpr int sectors = 8;
    const int cells = island.points.rows();
    if (cells < 10 * sectors || island.points.columns() < 2) {
        return {};
    }
    const Matrix<float> plane = principalComponents(island.points, 2, 0, {});
    // The mean would lie off the hole where cells crowd on one side.
    std::array<double, 2> middle{};
    std::array<double, 2> spread{};
    for (int axis = 0; axis < 2; ++axis) {
        const std::vector<double> values = columnOf(plane, axis);
        spread[axis] = quantile(values, 0.95) - quantile(values, 0.05);
        middle[axis] = quantile(values, 0.05) + spread[axis] / 2;
    }
    if (!(spread[1] > 0.3 * spread[0])) {
        return {};
    }
    std::vector<int> sectorOfCell(cells);
    std::array<std::vector<int>, sectors> members;
    for (int cell = 0; cell < cells; ++cell) {
        const double turn =
            std::atan2((plane(cell, 1) - middle[1]) / spread[1], (plane(cell, 0) - middle[0]) / spread[0]) /
            (2 * std::numbers::pi);
        sectorOfCell[cell] = static_cast<int>((turn + 1) * sectors) % sectors;
        members[sectorOfCell[cell]].push_back(cell);
    }
    // A bent line or a fork also surrounds its middle, but leaves a sector empty or two without neighbours in common.
    std::array<double, sectors> onward{};
    for (int cell = 0; cell < cells; ++cell) {
        for (const int other : island.neighbours.indices.row(cell)) {
            const int ahead = other < 0 ? 0 : (sectorOfCell[other] - sectorOfCell[cell] + sectors) % sectors;
            onward[sectorOfCell[cell]] += ahead == 1 ? 1 : 0;
        }
    }
    const auto fewest = std::ranges::min(members, {}, &std::vector<int>::size).size();
    if (fewest == 0 || std::ranges::min(onward) < 0.02 * std::ranges::max(onward)) {
        return {};
    }
    Polyline ring{0, 0, Matrix<float>(sectors + 1, island.points.columns())};
    for (int corner = 0; corner <= sectors; ++corner) {
        const std::vector<int>& own = members[corner % sectors];
        weightedRowSum(viewOf(island.points), own, std::vector(own.size(), 1.0F / own.size()),
                       ring.corners.row(corner));
    }
    return {ring};
}

} // namespace veloscope
