#include "core/lineage/graph/curves.h"

#include "core/data/dataset.h"
#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "core/lineage/graph/spline.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace veloscope {
namespace {

constexpr int curveRounds = 4;
constexpr int leastBins = 4;
constexpr int islandBins = 100;
constexpr int cellsPerBin = 8;

struct Edge {
    int corner = 0; ///< its first; the next is its second
    int segment = 0;
    float squaredLength = 0;
    float start = 0; ///< in shares of the segment
    float share = 0;
    bool opensBack = false; ///< points beyond a tip get places beyond it
    bool opensOn = false;
};

std::vector<double> distancesAlong(const Matrix<float>& corners) {
    std::vector<double> travelled{0};
    for (int k = 1; k < corners.rows(); ++k) {
        travelled.push_back(travelled.back() + std::sqrt(squaredDistance(corners.row(k - 1), corners.row(k))));
    }
    return travelled;
}

std::vector<Edge> edgesOf(const Curves& curves, Matrix<float>& corners) {
    const std::vector<int> degrees = Skeleton{curves.segments, {}}.degrees();
    std::vector<float> values;
    std::vector<Edge> edges;
    const int width = curves.corners.front().columns();
    for (int segment = 0; segment < std::ssize(curves.segments); ++segment) {
        const Matrix<float>& own = curves.corners[segment];
        const std::vector<double> travelled = distancesAlong(own);
        const double length = std::max(travelled.back(), 1e-12);
        for (int k = 0; k + 1 < own.rows(); ++k) {
            const auto step = static_cast<float>(travelled[k + 1] - travelled[k]);
            edges.push_back({static_cast<int>(values.size()) / width + k, segment, std::max(step * step, 1e-20F),
                             static_cast<float>(travelled[k] / length), static_cast<float>(step / length),
                             k == 0 && degrees[curves.segments[segment].from] == 1,
                             k + 2 == own.rows() && degrees[curves.segments[segment].to] == 1});
        }
        values.insert(values.end(), own.values().begin(), own.values().end());
    }
    corners = Matrix<float>(static_cast<int>(values.size()) / width, width);
    std::ranges::copy(values, corners.values().begin());
    return edges;
}

/// A tip moves to where all but the outermost hundredth of its segment's cells end.
void stretchToCells(const std::vector<Segment>& segments, std::vector<Place>& places) {
    const Skeleton skeleton{segments, places};
    const std::vector<int> degrees = skeleton.degrees();
    for (int segment = 0; const std::vector<int>& cells : skeleton.cellsBySegment()) {
        const Segment& own = segments[segment++];
        auto along = mapped<double>(cells, [&](int cell) { return places[cell].along; });
        const double low = degrees[own.from] == 1 ? quantile(along, 0.01) : 0;
        const double high = degrees[own.to] == 1 ? quantile(along, 0.99) : 1;
        for (const int cell : cells) {
            const double share = high > low ? (places[cell].along - low) / (high - low) : 0.5;
            places[cell].along = static_cast<float>(std::clamp(share, 0.0, 1.0));
        }
    }
}

/// Bins are a fraction of the noise long, as far as there are cells for them.
void measureSegments(Curves& curves, std::span<const Place> places, double noise) {
    double total = 0;
    std::vector<int> cells(curves.segments.size());
    for (const Place place : places) {
        ++cells[place.segment];
    }
    for (std::size_t k = 0; k < cells.size(); ++k) {
        total += curves.segments[k].length = distancesAlong(curves.corners[k]).back();
    }
    const double step = std::max({0.25 * noise, total / islandBins, 1e-12});
    for (std::size_t k = 0; k < cells.size(); ++k) {
        Segment& segment = curves.segments[k];
        const int least = segment.from == segment.to ? 4 * leastBins : leastBins;
        segment.bins = std::max(least, std::min({static_cast<int>(segment.length / step), cells[k] / cellsPerBin, 64}));
    }
}

} // namespace

void Curves::append(const Curves& island) {
    const Skeleton before{segments, {}};
    for (Segment segment : island.segments) {
        segment.from += before.jointCount();
        segment.to += before.jointCount();
        segment.island = before.islandCount();
        segments.push_back(segment);
    }
    corners.insert(corners.end(), island.corners.begin(), island.corners.end());
}

Curves fitCurves(const std::vector<Polyline>& polylines, const Landmarks& island, const Matrix<float>& points,
                 const Progress& progress) {
    Curves curves;
    if (polylines.empty()) {
        Matrix<float> middle(1, points.columns());
        weightedRowSum(viewOf(points), allIndices(points.rows()), std::vector(points.rows(), 1.0F / points.rows()),
                       middle.row(0));
        return {{{0, 1}}, {selectRows(middle, std::array{0, 0})}};
    }
    std::map<int, int> joints;
    for (const Polyline& polyline : polylines) {
        const int from = joints.emplace(polyline.from, joints.size()).first->second;
        curves.segments.push_back({from, joints.emplace(polyline.to, joints.size()).first->second});
        curves.corners.push_back(polyline.corners);
    }
    for (int round = 0; round < curveRounds; ++round) {
        // Averaged points give a steadier start, but they shrink from the tips.
        const Matrix<float>& followed = round < curveRounds / 2 ? island.points : points;
        const std::vector<Place> places = placeOnCurves(curves, followed, progress);
        measureSegments(curves, places, island.noise);
        const Spline spline(curves.segments, 8);
        const Matrix<float> coefficients = spline.fit(places, followed, 0.005 * points.rows() / spline.size());
        for (int segment = 0; segment < std::ssize(curves.segments); ++segment) {
            const int steps = std::max(3, curves.segments[segment].bins / 2);
            const auto corners =
                tabulate<Place>(steps + 1, [&](int k) { return Place{segment, static_cast<float>(k) / steps}; });
            curves.corners[segment] = spline.values(coefficients, corners);
        }
    }
    measureSegments(curves, placeOnCurves(curves, points, progress), island.noise);
    return curves;
}

std::vector<Place> placeOnCurves(const Curves& curves, const Matrix<float>& points, const Progress& progress) {
    Matrix<float> corners;
    const std::vector<Edge> edges = edgesOf(curves, corners);
    auto norms = tabulate<float>(corners.rows(), [&](int k) { return dot(corners.row(k), corners.row(k)); });
    std::vector<Place> places(points.rows());
    parallelFor(points.rows(), 512, progress, [&](int begin, int end) {
        const Matrix<float> products = product(viewOf(points).rowRange(begin, end), viewOf(corners).transposed());
        for (int point = begin; point < end; ++point) {
            float least = INFINITY;
            for (const Edge& edge : edges) {
                // Squared distances to both corners, less the point's own norm.
                const float toA = norms[edge.corner] - 2 * products(point - begin, edge.corner);
                const float toB = norms[edge.corner + 1] - 2 * products(point - begin, edge.corner + 1);
                const float lean = toA - toB + edge.squaredLength;
                const float free = lean / (2 * edge.squaredLength);
                const float within = std::clamp(free, 0.0F, 1.0F);
                if (const float squared = toA - within * lean + within * within * edge.squaredLength; squared < least) {
                    least = squared;
                    const bool beyond = free < 0 ? edge.opensBack : edge.opensOn;
                    places[point] = {edge.segment, edge.start + (beyond ? free : within) * edge.share};
                }
            }
        }
    });
    stretchToCells(curves.segments, places);
    return places;
}

} // namespace veloscope
