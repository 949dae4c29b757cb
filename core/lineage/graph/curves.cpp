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
/// A piece of a curve is this many bins long, and this many times the cells' distance from it if that is more. The
/// longest segment still gets a few pieces.
constexpr double binsPerCurvePiece = 8;
constexpr double shortestPiece = 5;
constexpr double leastPieces = 3;
/// The weight of a bend, as a share of the cells for each coefficient.
constexpr double curveStiffness = 0.005;
/// The share of a segment's cells that may lie beyond its tip.
constexpr double cellsBeyondTip = 0.01;
/// A sketch loses this many times the cells' distance from it at a tip, but at most this share of the segment.
constexpr double trimmedLength = 3;
constexpr double mostTrimmed = 0.25;
/// The squared distance that e times as many cells make up for, in variances of the cells along one axis. For round
/// noise it would be 2, but the cells scatter most along the axes in which branches part.
constexpr double crowdingWorth = 6;
constexpr int crowdingRounds = 2;
/// A segment's cells spread over its length and about this many deviations more.
constexpr double blurredLength = 2.5;

/// A bin is at least this share of the cells' distance from the curves long.
constexpr double shortestBin = 0.25;
/// An island has about this many bins, or as many for each segment if that is more.
constexpr int islandBins = 100;
constexpr int usualSegmentBins = 10;
constexpr int leastBins = 4;
constexpr int leastRingBins = 16;
constexpr int mostBins = 64;
constexpr int cellsPerBin = 8;

/// Where a chord lies on its segment.
struct Piece {
    int segment = 0;
    float start = 0; ///< in shares of the segment
    float share = 0;
    bool opensBack = false; ///< points beyond a tip get places beyond it
    bool opensOn = false;
};

/// All curves as one list of chords.
struct Chords {
    Matrix<float> corners;
    std::vector<Chord> chords;
    std::vector<Piece> pieces;

    /// The foot's share of its chord, which leaves the chord only beyond a tip.
    [[nodiscard]] float shareOf(Foot foot) const {
        const bool beyond = foot.share < 0 ? pieces[foot.chord].opensBack : pieces[foot.chord].opensOn;
        return beyond ? foot.share : std::clamp(foot.share, 0.0F, 1.0F);
    }
};

Chords chordsOf(const Curves& curves, Tips tips) {
    const std::vector<int> degrees = Skeleton{curves.segments, {}}.degrees();
    std::vector<float> values;
    Chords all;
    const int width = curves.corners.front().columns();
    for (int segment = 0; segment < std::ssize(curves.segments); ++segment) {
        const Matrix<float>& own = curves.corners[segment];
        const std::vector<double> travelled = distancesAlong(own);
        const double length = std::max(travelled.back(), 1e-12);
        const int first = static_cast<int>(values.size()) / width;
        for (int k = 0; k + 1 < own.rows(); ++k) {
            all.chords.push_back({first + k, first + k + 1, curves.handicaps.empty() ? 0 : curves.handicaps[segment]});
            all.pieces.push_back(
                {segment, static_cast<float>(travelled[k] / length),
                 static_cast<float>((travelled[k + 1] - travelled[k]) / length),
                 tips == Tips::Open && k == 0 && degrees[curves.segments[segment].from] == 1,
                 tips == Tips::Open && k + 2 == own.rows() && degrees[curves.segments[segment].to] == 1});
        }
        values.insert(values.end(), own.values().begin(), own.values().end());
    }
    all.corners = Matrix<float>(static_cast<int>(values.size()) / width, width);
    std::ranges::copy(values, all.corners.values().begin());
    return all;
}

/// A tip moves to where nearly all of its segment's cells end.
void stretchToCells(const std::vector<Segment>& segments, std::vector<Place>& places) {
    const Skeleton skeleton{segments, places};
    const std::vector<int> degrees = skeleton.degrees();
    std::vector<std::pair<double, double>> spans;
    for (const std::vector<int>& cells : skeleton.cellsBySegment()) {
        const Segment& own = segments[spans.size()];
        const auto along = mapped<double>(cells, [&](int cell) { return places[cell].along; });
        spans.emplace_back(degrees[own.from] == 1 ? quantile(along, cellsBeyondTip) : 0,
                           degrees[own.to] == 1 ? quantile(along, 1 - cellsBeyondTip) : 1);
    }
    for (Place& place : places) {
        const auto [low, high] = spans[place.segment];
        place.along = static_cast<float>(high > low ? std::clamp((place.along - low) / (high - low), 0.0, 1.0) : 0.5);
    }
}

/// A tip is the landmark that lies farthest out, in its noise too, so the last part of a sketch often turns aside.
void trimTips(Curves& curves, double length) {
    const std::vector<int> degrees = Skeleton{curves.segments, {}}.degrees();
    for (std::size_t index = 0; index < curves.segments.size(); ++index) {
        const std::vector<double> travelled = distancesAlong(curves.corners[index]);
        const double cut = std::min(length, mostTrimmed * travelled.back());
        const double first = degrees[curves.segments[index].from] == 1 ? cut : 0;
        const double last = travelled.back() - (degrees[curves.segments[index].to] == 1 ? cut : 0);
        const std::vector<int> kept = indicesWhere(
            travelled.size(), [&](int corner) { return travelled[corner] >= first && travelled[corner] <= last; });
        if (kept.size() >= 2) {
            curves.corners[index] = selectRows(curves.corners[index], kept);
        }
    }
}

void measureSegments(Curves& curves, std::span<const Place> places, double spacing) {
    double total = 0;
    std::vector<int> cells(curves.segments.size());
    for (const Place place : places) {
        ++cells[place.segment];
    }
    for (std::size_t k = 0; k < cells.size(); ++k) {
        total += curves.segments[k].length = distancesAlong(curves.corners[k]).back();
    }
    const int budget = std::max(islandBins, usualSegmentBins * static_cast<int>(cells.size()));
    const double step = std::max({shortestBin * spacing, total / budget, 1e-12});
    for (std::size_t k = 0; k < cells.size(); ++k) {
        Segment& segment = curves.segments[k];
        const int least = segment.from == segment.to ? leastRingBins : leastBins;
        segment.bins =
            std::max(least, std::min({static_cast<int>(segment.length / step), cells[k] / cellsPerBin, mostBins}));
    }
}

/// `spacing` is the usual distance of the cells from the curves.
void handicapSparseSegments(Curves& curves, std::vector<Place> places, double spacing) {
    const double deviation = spacing / std::sqrt(curves.corners.front().columns());
    const std::vector<CellSet> cells = Skeleton{curves.segments, std::move(places)}.cellsBySegment();
    const auto isDrawn = [&](int segment) { return curves.segments[segment].source == SegmentSource::Drawn; };
    curves.handicaps = tabulate<float>(cells.size(), [&](int segment) {
        // The user's segments count as one, so that none of them is starved.
        double count = 1;
        double length = blurredLength * deviation;
        for (const int own : isDrawn(segment) ? indicesWhere(cells.size(), isDrawn) : std::vector{segment}) {
            count += static_cast<double>(cells[own].size());
            length += curves.segments[own].length;
        }
        const double density = count / length;
        return deviation > 0 ? -crowdingWorth * deviation * deviation * std::log(density) : 0;
    });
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

Curves sketchOf(const std::vector<Polyline>& polylines) {
    Curves curves;
    std::map<int, int> joints;
    for (const Polyline& polyline : polylines) {
        const int from = joints.emplace(polyline.from, joints.size()).first->second;
        const int to = joints.emplace(polyline.to, joints.size()).first->second;
        curves.segments.push_back({.from = from, .to = to, .support = polyline.support, .source = polyline.source});
        curves.corners.push_back(polyline.corners);
    }
    return curves;
}

Curves fitCurves(const std::vector<Polyline>& polylines, const CellSample& island, const Progress& progress) {
    const Matrix<float>& points = island.points;
    if (polylines.empty()) {
        Matrix<float> middle(1, points.columns());
        std::ranges::copy(meanOfRows(points, allIndices(points.rows())), middle.values().begin());
        return {{{0, 1}}, {selectRows(middle, std::array{0, 0})}};
    }
    Curves curves = sketchOf(polylines);
    const double spacing = spacingOf(curves, points, progress);
    trimTips(curves, trimmedLength * spacing);
    refineCurves(curves, island, spacing, curveRounds, progress);
    return curves;
}

double spacingOf(const Curves& curves, const Matrix<float>& points, const Progress& progress) {
    return median(toDoubles(placeOnCurves(curves, points, progress).distances));
}

void refineCurves(Curves& curves, const CellSample& island, double spacing, int rounds, const Progress& progress) {
    const Matrix<float>& points = island.points;
    for (int round = 0; round < rounds; ++round) {
        // Averaged points give a steadier start, but they shrink from the tips.
        const Matrix<float>& followed = round < rounds / 2 ? island.averaged : points;
        const std::vector<Place> places = placeOnCurves(curves, followed, progress).places;
        measureSegments(curves, places, spacing);
        // Otherwise the branches would share out the width of their trunk, and the fork would creep up it.
        handicapSparseSegments(curves, places, spacing);
        const Segment& longest = *std::ranges::max_element(curves.segments, {}, &Segment::length);
        const double byScatter = shortestPiece * spacing * longest.bins / std::max(longest.length, 1e-12);
        const Spline spline(curves.segments, std::min(std::max(binsPerCurvePiece, byScatter),
                                                      std::max<double>(leastBins, longest.bins / leastPieces)));
        const Matrix<float> coefficients = spline.fit(places, followed, curveStiffness * points.rows() / spline.size());
        for (int segment = 0; segment < std::ssize(curves.segments); ++segment) {
            const int steps = std::max(3, curves.segments[segment].bins / 2);
            const auto corners =
                tabulate<Place>(steps + 1, [&](int k) { return Place{segment, static_cast<float>(k) / steps}; });
            curves.corners[segment] = spline.values(coefficients, corners);
        }
    }
    measureSegments(curves, placeOnCurves(curves, points, progress).places, spacing);
}

void measureCurves(Curves& island, const Matrix<float>& points, const Progress& progress) {
    const auto [places, distances] = placeOnCurves(island, points, progress);
    measureSegments(island, places, median(toDoubles(distances)));
}

Placing placeOnCurves(const Curves& curves, const Matrix<float>& points, const Progress& progress,
                      const CellSet& flagged, const Barriers& barriers) {
    const Chords all = chordsOf(curves, Tips::Open);
    Placing placing{std::vector<Place>(points.rows()), std::vector<float>(points.rows())};
    const auto put = [&](int point, Foot foot) {
        const Piece& piece = all.pieces[foot.chord];
        placing.places[point] = {piece.segment, piece.start + all.shareOf(foot) * piece.share};
        placing.distances[point] = std::sqrt(foot.squared);
    };
    parallelFor(points.rows(), 512, progress, [&](int begin, int end) {
        for (int point = begin;
             const Foot foot : feetOn(all.corners, all.chords, viewOf(points).rowRange(begin, end))) {
            put(point++, foot);
        }
    });
    parallelEach(static_cast<int>(barriers.segments.size()), 1, progress, [&](int kind) {
        const auto isBarred = [&](int segment) { return std::ranges::binary_search(barriers.segments[kind], segment); };
        const std::vector<int> open =
            indicesWhere(all.chords.size(), [&](int chord) { return !isBarred(all.pieces[chord].segment); });
        const CellSet moved = indicesWhere(points.rows(), [&](int point) {
            return barriers.ofPoint[point] == kind && isBarred(placing.places[point].segment);
        });
        for (std::size_t k = 0;
             Foot foot : feetOn(all.corners, pick(all.chords, open), viewOf(selectRows(points, moved)))) {
            foot.chord = open[foot.chord];
            put(moved[k++], foot);
        }
    });
    for (const int cell : flagged) {
        placing.places[cell].placed = false;
        placing.places[cell].flagged = true;
    }
    stretchToCells(curves.segments, placing.places);
    return placing;
}

void favourCrowdedSegments(Curves& curves, const Matrix<float>& points, const Progress& progress,
                           const Barriers& barriers) {
    for (int round = 0; round < crowdingRounds; ++round) {
        auto [places, distances] = placeOnCurves(curves, points, progress, {}, barriers);
        handicapSparseSegments(curves, std::move(places), median(toDoubles(distances)));
    }
}

Matrix<float> stepsFromCurves(const Curves& curves, Matrix<float> points, Tips tips) {
    const Chords all = chordsOf(curves, tips);
    for (int point = 0; const Foot foot : feetOn(all.corners, all.chords, viewOf(points))) {
        addScaled(points.row(point), all.shareOf(foot) - 1, all.corners.row(all.chords[foot.chord].from));
        addScaled(points.row(point++), -all.shareOf(foot), all.corners.row(all.chords[foot.chord].to));
    }
    return points;
}

} // namespace veloscope
