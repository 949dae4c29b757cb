#include "core/lineage/graph/landmarks.h"

#include "core/data/dataset.h"
#include "core/data/vector_math.h"
#include "core/markov/graph.h"
#include "core/preprocess/kmeans.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

constexpr int linkedNeighbours = 15;
/// More would draw a rare fate into its neighbour.
constexpr int averagedNeighbours = 10;
constexpr int mostLandmarks = 120;
constexpr int cellsPerLandmark = 10;
constexpr int leastIsland = 10;
constexpr float leastLink = 0.004F;
/// An edge crosses a gap if it is longer than this many times the noise, and than this share of all there is.
constexpr float longestEdge = 2.5F;
constexpr float longestShare = 0.2F;

Matrix<float> averagedPoints(const Matrix<float>& points, const Neighbours& nearest) {
    const int count = std::min({averagedNeighbours, nearest.indices.columns(), points.rows() / 10});
    const std::vector<float> shares(count, 1.0F / (count + 1));
    Matrix<float> means(points.rows(), points.columns());
    for (int cell = 0; cell < points.rows(); ++cell) {
        weightedRowSum(viewOf(points), nearest.indices.row(cell).first(count), shares, means.row(cell));
        addScaled(means.row(cell), 1.0F / (count + 1), points.row(cell));
    }
    return means;
}

std::vector<int> sizesOf(std::span<const int> landmarkOfCell, int count) {
    std::vector<int> sizes(count);
    for (const int landmark : landmarkOfCell) {
        ++sizes[landmark];
    }
    return sizes;
}

/// A few strays must have none of their own, or paths would take short cuts through them.
Matrix<float> landmarksOf(const Matrix<float>& points, std::uint64_t seed, const Progress& progress) {
    Random random(seed, 2);
    const int count = std::clamp(points.rows() / cellsPerLandmark, 1, mostLandmarks);
    Matrix<float> centres = spreadCentres(points, count, random);
    for (const double share : {0.3, 0.6, 0.0}) {
        centres = kMeans(points, std::move(centres), 3, progress);
        const std::vector<int> sizes = sizesOf(nearestRows(centres, points, progress), centres.rows());
        std::vector<int> kept =
            indicesWhere(centres.rows(), [&](int landmark) { return sizes[landmark] > share * points.rows() / count; });
        centres = selectRows(centres, kept);
    }
    return centres;
}

std::vector<float> radiiOf(const Landmarks& all, std::span<const int> sizes) {
    std::vector<double> squares(sizes.size());
    for (int cell = 0; cell < all.points.rows(); ++cell) {
        const int landmark = all.landmarkOfCell[cell];
        squares[landmark] += squaredDistance(all.points.row(cell), all.centres.row(landmark));
    }
    // A landmark of a few cells borrows from the others.
    const double usual = std::reduce(squares.begin(), squares.end()) / all.points.rows();
    std::vector<float> radii(sizes.size());
    std::ranges::transform(squares, sizes, radii.begin(),
                           [&](double sum, int size) { return std::sqrt((sum + 5 * usual) / (size + 4)); });
    return radii;
}

Matrix<float> linksOf(const Landmarks& all, std::span<const int> sizes) {
    const int count = all.centres.rows();
    const std::vector<float> radii = radiiOf(all, sizes);
    Matrix<float> edges(count, count);
    Matrix<char> close(count, count);
    float widest = 0;
    for (int pair = 0; pair < count * count; ++pair) {
        widest = std::max(widest, squaredDistance(all.centres.row(pair / count), all.centres.row(pair % count)));
    }
    for (int cell = 0; cell < all.points.rows(); ++cell) {
        const int a = all.landmarkOfCell[cell];
        for (const int other : all.neighbours.indices.row(cell)) {
            const int b = all.landmarkOfCell[other];
            ++edges(a, b);
            ++edges(b, a);
            const float reach = std::max(longestEdge * std::max(radii[a], radii[b]), longestShare * std::sqrt(widest));
            if (close(a, b) == 0 && squaredDistance(all.points.row(cell), all.points.row(other)) <= reach * reach) {
                close(a, b) = close(b, a) = 1;
            }
        }
    }
    for (int a = 0; a < count; ++a) {
        for (int b = 0; b < count; ++b) {
            const float share =
                edges(a, b) / (2 * all.neighbours.indices.columns() * std::sqrt(1.0F * sizes[a] * sizes[b]));
            edges(a, b) = a != b && close(a, b) != 0 && share >= leastLink ? share : 0;
        }
    }
    return edges;
}

/// Groups of landmarks. One with very few cells is first linked to the nearest other.
std::vector<CellSet> groupsOf(Landmarks& all, std::span<const int> sizes, const Progress& progress) {
    const auto cellsIn = [&](const CellSet& group) {
        return std::transform_reduce(group.begin(), group.end(), 0, std::plus(), [&](int k) { return sizes[k]; });
    };
    while (true) {
        std::vector<CellSet> groups = connectedComponents(toSparse(all.links), progress);
        std::ranges::stable_sort(groups, std::greater(), cellsIn);
        if (groups.size() == 1 || cellsIn(groups.back()) >= leastIsland) {
            return groups;
        }
        std::tuple<float, int, int> nearest{INFINITY, 0, 0};
        for (const CellSet& others : std::span(groups).first(groups.size() - 1)) {
            for (const int a : others) {
                for (const int b : groups.back()) {
                    nearest = std::min(nearest, {squaredDistance(all.centres.row(a), all.centres.row(b)), a, b});
                }
            }
        }
        const auto [distance, a, b] = nearest;
        all.links(a, b) = all.links(b, a) = leastLink;
    }
}

Landmarks partOf(const Landmarks& all, const CellSet& landmarks) {
    Landmarks island;
    std::vector<int> newLandmark(all.centres.rows(), -1);
    const int count = static_cast<int>(landmarks.size());
    island.links = Matrix<float>(count, count);
    for (int a = 0; a < count; ++a) {
        newLandmark[landmarks[a]] = a;
        std::ranges::transform(landmarks, island.links.row(a).begin(),
                               [&](int b) { return all.links(landmarks[a], b); });
    }
    std::vector<int> newCell(all.points.rows(), -1);
    double squares = 0;
    for (int cell = 0; cell < all.points.rows(); ++cell) {
        if (const int landmark = all.landmarkOfCell[cell]; newLandmark[landmark] >= 0) {
            newCell[cell] = static_cast<int>(island.cells.size());
            island.cells.push_back(cell);
            island.landmarkOfCell.push_back(newLandmark[landmark]);
            squares += squaredDistance(all.points.row(cell), all.centres.row(landmark));
        }
    }
    island.points = selectRows(all.points, island.cells);
    island.centres = selectRows(all.centres, landmarks);
    island.neighbours.indices = Matrix<int>(island.points.rows(), all.neighbours.indices.columns());
    for (int cell = 0; cell < island.points.rows(); ++cell) {
        std::ranges::transform(all.neighbours.indices.row(island.cells[cell]),
                               island.neighbours.indices.row(cell).begin(), [&](int other) { return newCell[other]; });
    }
    island.noise = std::sqrt(squares / std::max(1, island.points.rows() - count));
    return island;
}

} // namespace

std::vector<Landmarks> findIslands(const Matrix<float>& points, std::uint64_t seed, const Progress& progress) {
    Landmarks all;
    all.neighbours = nearestNeighbours(points, linkedNeighbours, seed, progress);
    all.points = averagedPoints(points, all.neighbours);
    all.centres = landmarksOf(all.points, seed, progress);
    all.landmarkOfCell = nearestRows(all.centres, all.points, progress);
    const std::vector<int> sizes = sizesOf(all.landmarkOfCell, all.centres.rows());
    all.links = linksOf(all, sizes);
    return mapped<Landmarks>(groupsOf(all, sizes, progress), [&](const CellSet& group) { return partOf(all, group); });
}

} // namespace veloscope
