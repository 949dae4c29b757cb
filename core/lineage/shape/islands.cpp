#include "core/lineage/shape/islands.h"

#include "core/data/random.h"
#include "core/preprocess/neighbours.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// The samples are drawn from at most this many cells.
constexpr int mostSurveyedCells = 200'000;
/// A tissue with more branches has more axes, and needs more landmarks.
constexpr int baseLandmarks = 80;
constexpr int landmarksPerAxis = 6;
constexpr int leastCellsPerLandmark = 12;
constexpr std::size_t mostCellsPerLandmark = 40;
/// More would draw a rare fate into its neighbour.
constexpr int averagedNeighbours = 10;
constexpr std::size_t leastIsland = 10;
/// An edge crosses a gap if it is longer than this many radii of a landmark.
constexpr double longestEdge = 2.5;
/// Between cells that are deep enough to lie surely, it must also be longer than this share of all there is.
constexpr double longestShare = 0.2;
constexpr float leastSureWeight = 0.3F;
/// The variance along a cloud is less than this many times what noise gives.
constexpr double cloudVariance = 2;
constexpr int leastLandmarks = 3;

Matrix<float> averagedPoints(const Matrix<float>& points, const Matrix<std::int32_t>& neighbours) {
    const int count = std::min({averagedNeighbours, neighbours.columns(), points.rows() / averagedNeighbours});
    const std::vector<float> shares(count, 1.0F / (count + 1));
    Matrix<float> means(points.rows(), points.columns());
    for (int cell = 0; cell < points.rows(); ++cell) {
        weightedRowSum(viewOf(points), neighbours.row(cell).first(count), shares, means.row(cell));
        addScaled(means.row(cell), 1.0F / (count + 1), points.row(cell));
    }
    return means;
}

CellSample evenSample(const CellSpace& space, std::uint64_t seed, const Progress& progress) {
    Random random(seed, 4);
    const CellSet surveyed =
        pick(space.shapingCells, random.sample(static_cast<int>(space.shapingCells.size()), mostSurveyedCells));
    CellSample sample;
    sample.landmarks = std::clamp(static_cast<int>(surveyed.size()) / leastCellsPerLandmark, 1,
                                  baseLandmarks + landmarksPerAxis * space.points.columns());
    for (const CellSet& group : bisect(space.points, surveyed, sample.landmarks)) {
        // Deep cells are likelier to be drawn, as they lie more surely.
        auto lots = mapped<std::pair<double, int>>(
            group, [&](int cell) { return std::pair(random.uniform() / std::pow(space.weights[cell], 2), cell); });
        std::ranges::sort(lots);
        lots.resize(std::min(lots.size(), mostCellsPerLandmark));
        std::ranges::transform(lots, std::back_inserter(sample.cells), &std::pair<double, int>::second);
    }
    std::ranges::sort(sample.cells);
    takePoints(sample, space, seed, progress);
    return sample;
}

/// The links that are neither too weak nor across a gap.
Matrix<float> unbrokenLinks(const CellSample& sample, const Landmarks& landmarks) {
    const Position centre = meanOfRows(landmarks.centres, allIndices(landmarks.count()));
    std::vector<float> squares(landmarks.count());
    measureSteps(centre, viewOf(landmarks.centres), allIndices(landmarks.count()), squares);
    const double longest = longestEdge * radiusOf(landmarks, sample.averaged);
    const double longestSure = std::max(longest, longestShare * 2 * std::sqrt(std::ranges::max(squares)));
    Matrix<float> links(landmarks.count(), landmarks.count());
    for (int cell = 0; cell < sample.points.rows(); ++cell) {
        const int a = landmarks.landmarkOfCell[cell];
        for (const int other : sample.neighbours.row(cell)) {
            const bool sure = std::min(sample.weights[cell], sample.weights[other]) >= leastSureWeight;
            if (const int b = landmarks.landmarkOfCell[other];
                links(a, b) == 0 && landmarks.linkShare(a, b) >= leastLink &&
                distanceBetween(sample.averaged.row(cell), sample.averaged.row(other)) <=
                    (sure ? longestSure : longest)) {
                links(a, b) = links(b, a) = landmarks.linkShare(a, b);
            }
        }
    }
    return links;
}

CellSample partOf(const CellSample& all, const CellSet& rows, int landmarks) {
    CellSample part{pick(all.cells, rows),
                    selectRows(all.points, rows),
                    selectRows(all.averaged, rows),
                    pick(all.weights, rows),
                    {static_cast<int>(rows.size()), all.neighbours.columns()},
                    landmarks};
    const std::vector<int> newRow = invertedPlaces(rows, all.cells.size());
    for (int row = 0; row < part.neighbours.rows(); ++row) {
        std::ranges::transform(all.neighbours.row(rows[row]), part.neighbours.row(row).begin(),
                               [&](int other) { return newRow[other]; });
    }
    return part;
}

} // namespace

void takePoints(CellSample& sample, const CellSpace& space, std::uint64_t seed, const Progress& progress) {
    sample.points = selectRows(space.points, sample.cells);
    sample.weights = pick(space.weights, sample.cells);
    sample.neighbours = nearestNeighbours(sample.points, linkedNeighbours, seed, progress).indices;
    sample.averaged = averagedPoints(sample.points, sample.neighbours);
}

std::vector<CellSample> sampleIslands(const CellSpace& space, std::uint64_t seed, const Progress& progress) {
    const CellSample all = evenSample(space, seed, progress);
    const Landmarks landmarks = placeLandmarks(all, allIndices(all.cells.size()));
    Matrix<float> links = unbrokenLinks(all, landmarks);
    return mapped<CellSample>(linkedGroups(landmarks, links, leastIsland), [&](const CellSet& group) {
        CellSet rows;
        for (const int landmark : group) {
            std::ranges::copy(landmarks.members[landmark], std::back_inserter(rows));
        }
        std::ranges::sort(rows);
        return partOf(all, rows, static_cast<int>(group.size()));
    });
}

bool isCloud(const CellSample& island, const CellSpace& space) {
    const double variance = leadingAxis(island.points, allIndices(island.cells.size())).variance;
    return island.landmarks < leastLandmarks || variance <= cloudVariance * space.noiseVariance;
}

} // namespace veloscope
