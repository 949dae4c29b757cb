#include "core/lineage/edits/drawn_line.h"

#include "core/data/set_algebra.h"
#include "core/data/statistics.h"
#include "core/lineage/shape/paths.h"

#include <algorithm>

namespace veloscope {
namespace {

/// A step onto a cell of neither group costs this many times more.
constexpr double foreignCost = 3;
/// Fewer cells of neither group on the way are only the blur of a border.
constexpr std::size_t leastBetween = 3;
/// Between two stations, the first sketch of a curve has so many corners.
constexpr int cornersPerLeg = 6;
/// The far end of a line's first or last group is the middle of this share of its cells.
constexpr double farShare = 0.25;
/// With more rounds of fitting, a curve drifts from what the user meant.
constexpr int drawnRounds = 2;
/// A line that is shorter than this many times the cells' distance from it stays straight between its stations, as a
/// fit would only follow the noise.
constexpr double shortestBent = 3;

Matrix<float> cornersThrough(std::span<const Position> stations) {
    Matrix<float> corners(cornersPerLeg * (static_cast<int>(stations.size()) - 1) + 1,
                          static_cast<int>(stations[0].size()));
    for (int corner = 0; corner < corners.rows(); ++corner) {
        const int leg = std::max(corner - 1, 0) / cornersPerLeg;
        const float share = static_cast<float>(corner - leg * cornersPerLeg) / cornersPerLeg;
        addScaled(corners.row(corner), 1 - share, stations[leg]);
        addScaled(corners.row(corner), share, stations[leg + 1]);
    }
    return corners;
}

Position farEndOf(const EditSample& sample, const CellSet& group, const Position& from) {
    CellSet cells = pick(group, lowestFirst(mapped<double>(
                                    group, [&](int row) { return -distanceBetween(sample.averaged.row(row), from); })));
    cells.resize(static_cast<std::size_t>(std::ceil(farShare * static_cast<double>(cells.size()))));
    return middleOf(sample, cells);
}

int centralCell(const EditSample& sample, const CellSet& group) {
    const Position middle = middleOf(sample, group);
    return std::ranges::min(group, {}, [&](int row) { return distanceBetween(sample.averaged.row(row), middle); });
}

} // namespace

Position middleOf(const EditSample& sample, const CellSet& group) { return meanOfRows(sample.points, group); }

Passage passageBetween(const EditSample& sample, const CellSet& from, const CellSet& to, const CellSet& barred) {
    const int count = sample.points.rows();
    const CellSet both = unionOf(from, to);
    const std::vector<char> isOwn = membership(both, count);
    const std::vector<char> isBarred = membership(without(barred, both), count);
    std::vector<CellSet> near(count);
    for (int row = 0; row < count; ++row) {
        for (const int other : sample.neighbours.row(row)) {
            if (sample.islands[row] == sample.islands[other] && isBarred[row] == 0 && isBarred[other] == 0) {
                near[row].push_back(other);
                near[other].push_back(row);
            }
        }
    }
    Sparse<double> costs;
    costs.columns = count;
    for (int row = 0; row < count; ++row) {
        for (const int other : near[row]) { // squares make many short steps cheaper than a leap
            costs.append(other, squaredDistance(sample.averaged.row(row), sample.averaged.row(other)) *
                                    (isOwn[other] != 0 ? 1 : foreignCost));
        }
        costs.endRow();
    }
    const ShortestPaths paths = shortestPaths(costs, std::array{centralCell(sample, from)});
    const int goal = centralCell(sample, to);
    if (!std::isfinite(paths.costs[goal])) {
        return {};
    }
    CellSet between = keptIf(paths.to(goal), [&](int row) { return isOwn[row] == 0; });
    return between.size() < leastBetween ? Passage{Contact::Direct}
                                         : Passage{Contact::ThroughOthers, std::move(between)};
}

CellSet surroundingsOf(const EditSample& sample, const CellSet& cells) {
    std::vector<char> isNear = membership(cells, sample.points.rows());
    for (const int row : cells) {
        std::ranges::for_each(sample.neighbours.row(row), [&](int other) { isNear[other] = 1; });
    }
    return indicesWhere(isNear.size(), [&](int row) { return isNear[row] != 0; });
}

Matrix<float> curveThrough(const EditSample& sample, std::vector<Position> stations, const DrawnLine& line,
                           const Progress& progress) {
    const bool closed = line.closed;
    const bool bends = distancesAlong(cornersThrough(stations)).back() > shortestBent * sample.spacing;
    if (!bends && !closed) {
        const auto beyond = [](const Position& last, const Position& before) {
            Position tip = last;
            addScaled(tip, 0.5F, stepBetween(before, last));
            return tip;
        };
        const Position start = beyond(stations[0], stations[1]);
        stations.back() = beyond(stations.back(), stations.rbegin()[1]);
        stations.front() = start;
    }
    if (bends && !closed) {
        // A long group that bends would otherwise be left halfway.
        stations.push_back(farEndOf(sample, line.groups.back(), stations.rbegin()[1]));
        if (!line.isBranch) {
            stations.insert(stations.begin(), farEndOf(sample, line.groups.front(), stations[1]));
        }
    }
    Curves curve = sketchOf({{0, closed ? 0 : 1, cornersThrough(stations)}});
    if (bends) {
        const CellSet cells = unionOfAll(line.groups);
        const CellSample own{cells, selectRows(sample.points, cells), selectRows(sample.averaged, cells), {}, {}};
        refineCurves(curve, own, sample.spacing, drawnRounds, progress);
    }
    return curve.corners.front();
}

double offsetOf(const Matrix<float>& steps) {
    const Position shift = meanOfRows(steps, allIndices(steps.rows()));
    const double squared = dot(shift, shift);
    const double variance = mean(
        tabulate<double>(steps.rows(), [&](int row) { return std::pow(dot(steps.row(row), shift) - squared, 2); }));
    return squared / std::sqrt(std::max(variance, 1e-30));
}

} // namespace veloscope
