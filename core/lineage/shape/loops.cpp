#include "core/lineage/shape/loops.h"

#include "core/data/statistics.h"
#include "core/preprocess/pca.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace veloscope {
namespace {

constexpr float firmLink = 0.02F;

constexpr int sectors = 8;
constexpr std::size_t leastRingCells = 80;
/// The ring's extent along an axis leaves out this share of the cells on either side.
constexpr double strayShare = 0.05;
constexpr double leastRoundness = 0.3;
/// The fewest edges from one sector to the next, as a share of the most.
constexpr double leastOnward = 0.02;

/// The least distance between opposite points of a closed line.
double widthOf(const Matrix<float>& corners) {
    const std::vector<double> travelled = distancesAlong(corners);
    double width = INFINITY;
    for (int corner = 0; corner < corners.rows(); ++corner) {
        const double opposite = std::fmod(travelled[corner] + travelled.back() / 2, travelled.back());
        const auto other = static_cast<int>(std::ranges::lower_bound(travelled, opposite) - travelled.begin());
        width = std::min(width, distanceBetween(corners.row(corner), corners.row(other)));
    }
    return width;
}

/// Of the links that many neighbours make, and that are no longer than `longest`.
Sparse<double> firmCosts(const Landmarks& landmarks, const Sparse<double>& costs, double longest) {
    Sparse<double> firm;
    firm.columns = costs.columns;
    for (int a = 0; a < costs.rows; ++a) {
        for (auto link = costs.offsets[a]; link < costs.offsets[a + 1]; ++link) {
            if (const int b = costs.indices[link];
                landmarks.linkShare(a, b) >= firmLink &&
                distanceBetween(landmarks.centres.row(a), landmarks.centres.row(b)) <= longest) {
                firm.append(b, costs.values[link]);
            }
        }
        firm.endRow();
    }
    return firm;
}

/// Each row's sector round the middle of the two main axes; empty if the cells are not spread along both.
std::vector<int> sectorsOf(const Matrix<float>& points) {
    const Matrix<float> plane = principalComponents(points, 2, 0, {});
    // The mean would lie off the hole where cells crowd on one side.
    std::array<double, 2> middle{};
    std::array<double, 2> spread{};
    for (int axis = 0; axis < 2; ++axis) {
        const std::vector<double> values = columnOf(plane, axis);
        spread[axis] = quantile(values, 1 - strayShare) - quantile(values, strayShare);
        middle[axis] = quantile(values, strayShare) + spread[axis] / 2;
    }
    return tabulate<int>(spread[1] > leastRoundness * spread[0] ? points.rows() : 0, [&](int row) {
        const double angle =
            std::atan2((plane(row, 1) - middle[1]) / spread[1], (plane(row, 0) - middle[0]) / spread[0]);
        return static_cast<int>((angle / (2 * std::numbers::pi) + 1) * sectors) % sectors;
    });
}

} // namespace

Path cheapestClosure(const Landmarks& landmarks, const Sparse<double>& costs, const Drawing& drawing, double width) {
    const Sparse<double> firm = firmCosts(landmarks, costs, width);
    const Sparse<double> drawn = drawing.lengths();
    const ShortestPaths outward = shortestPaths(firm, drawing.nodes());
    std::vector<ShortestPaths> within(landmarks.count());
    std::pair<double, Path> cheapest{INFINITY, {}};
    for (int a = 0; a < firm.rows; ++a) {
        for (auto link = firm.offsets[a]; link < firm.offsets[a + 1] && firm.indices[link] < a; ++link) {
            const double cost = outward.costs[a] + firm.values[link] + outward.costs[firm.indices[link]];
            if (cost >= cheapest.first) {
                continue;
            }
            Path closure = outward.to(a);
            const Path back = outward.to(firm.indices[link]);
            closure.insert(closure.end(), back.rbegin(), back.rend());
            ShortestPaths& drawnPaths = within[closure.back()];
            if (drawnPaths.costs.empty()) {
                drawnPaths = shortestPaths(drawn, std::array{closure.back()});
            }
            Path loop = drawnPaths.to(closure.front());
            if (loop.size() > 2 && drawnPaths.costs[closure.front()] > width) {
                loop.insert(loop.end(), closure.begin() + 1, closure.end());
                if (widthOf(selectRows(drawing.positions(), loop)) > width) {
                    cheapest = {cost, std::move(closure)};
                }
            }
        }
    }
    return cheapest.second;
}

Matrix<float> blurredRing(const CellSample& island, const CellSet& rows) {
    if (rows.size() < leastRingCells || island.averaged.columns() < 2) {
        return {};
    }
    std::vector<int> sectorOfRow(island.cells.size(), -1);
    std::array<CellSet, sectors> members;
    for (std::size_t k = 0; const int sector : sectorsOf(selectRows(island.averaged, rows))) {
        sectorOfRow[rows[k]] = sector;
        members[sector].push_back(rows[k++]);
    }
    // A bent line or a fork also surrounds its middle, but leaves a sector empty or two without neighbours in common.
    std::array<double, sectors> onward{};
    for (int sector = 0; sector < sectors; ++sector) {
        for (const int row : members[sector]) {
            onward[sector] += static_cast<double>(std::ranges::count_if(island.neighbours.row(row), [&](int other) {
                return other >= 0 && sectorOfRow[other] == (sector + 1) % sectors;
            }));
        }
    }
    if (std::ranges::min(onward) <= leastOnward * std::ranges::max(onward)) {
        return {};
    }
    Matrix<float> corners(sectors + 1, island.averaged.columns());
    for (int corner = 0; corner <= sectors; ++corner) {
        std::ranges::copy(meanOfRows(island.averaged, members[corner % sectors]), corners.row(corner).begin());
    }
    return corners;
}

} // namespace veloscope
