#include "core/lineage/graph/graph.h"

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/set_algebra.h"
#include "core/data/statistics.h"
#include "core/lineage/shape/islands.h"
#include "core/lineage/shape/loops.h"
#include "core/preprocess/prepare.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace veloscope {
namespace {

/// A blurred ring is drawn as a line or a star. An island with more tips is not taken for one.
constexpr int mostRingTips = 3;
/// The share of an island's cells that sets the usual distance from its curves.
constexpr double usualCells = 0.9;
constexpr std::size_t leastPossibleEnd = 5;
/// Less is asked of a plain ring than of a traced one, as the RNA must also circulate round it.
constexpr double plainRingSupport = 0.5;
/// How crowded each segment is, is measured in this many cells.
constexpr int weighedCells = 30'000;

/// Finds one island's shape and its curves.
class IslandTracer {
public:
    IslandTracer(const CellSample& island, const ShapeOptions& options, std::uint64_t seed, const Progress& progress)
        : island_(island), options_(options), progress_(progress), resamples_(options.resamples) {
        const int cells = static_cast<int>(island.cells.size());
        std::vector<std::optional<Tracer>> traced(resamples_.size());
        parallelEach(static_cast<int>(traced.size()), 1, progress, [&](int index) {
            resamples_[index] =
                Random(seed, 100 + index).sample(cells, static_cast<int>(options.resampledShare * cells));
            traced[index].emplace(island, resamples_[index], options);
        });
        tracers_ = mapped<Tracer>(traced, [](std::optional<Tracer>& tracer) { return std::move(tracer).value(); });
    }

    IslandShape trace(const RingTest& isCycle) && {
        IslandShape shape = agreedShape(tracers_, progress_);
        const Skeleton drawn{sketchOf(shape.polylines).segments, {}};
        if (shape.polylines.empty() || drawn.segmentCount() >= drawn.jointCount() ||
            std::ranges::count(drawn.degrees(), 1) > mostRingTips) {
            return shape;
        }
        parallelEach(static_cast<int>(tracers_.size()), 1, progress_,
                     [&](int index) { tracers_[index].closeLoops(options_.blurredHole); });
        if (IslandShape closed = agreedShape(std::move(tracers_), progress_); circulates(closed, isCycle)) {
            return closed;
        }
        IslandShape ring = plainRing();
        return circulates(ring, isCycle) ? ring : shape;
    }

private:
    [[nodiscard]] IslandShape plainRing() const {
        Matrix<float> corners = blurredRing(island_, allIndices(island_.cells.size()));
        std::vector<double> found(resamples_.size());
        parallelEach(corners.empty() ? 0 : static_cast<int>(found.size()), 1, progress_,
                     [&](int index) { found[index] = blurredRing(island_, resamples_[index]).empty() ? 0 : 1; });
        return mean(found) < plainRingSupport ? IslandShape() : IslandShape{{{0, 0, std::move(corners), mean(found)}}};
    }

    [[nodiscard]] bool circulates(const IslandShape& shape, const RingTest& isCycle) const {
        const auto ring =
            std::ranges::find_if(shape.polylines, [](const Polyline& line) { return line.from == line.to; });
        if (ring == shape.polylines.end()) {
            return false;
        }
        const Curves curves = fitCurves(shape.polylines, island_, progress_);
        return isCycle({curves.segments, placeOnCurves(curves, island_.points, progress_).places}, island_.cells,
                       static_cast<int>(ring - shape.polylines.begin()));
    }

    const CellSample& island_;
    const ShapeOptions& options_;
    const Progress& progress_;
    std::vector<CellSet> resamples_;
    std::vector<Tracer> tracers_;
};

/// The covariance of the cells' steps from a first drawing of the islands that have a shape.
Matrix<float> scatterOf(std::span<const CellSample> islands, std::span<const char> clouds, ShapeOptions options,
                        const RingTest& isCycle, const Progress& progress) {
    options.resamples = 1;
    options.resampledShare = 1;
    const int axes = islands.front().points.columns();
    Matrix<float> scatter(axes, axes);
    int counted = 0;
    for (const int index : indicesWhere(islands.size(), [&](int island) { return clouds[island] == 0; })) {
        const CellSample& island = islands[index];
        const IslandShape first = IslandTracer(island, options, 0, progress).trace(isCycle);
        const Matrix<float> steps = stepsFromCurves(fitCurves(first.polylines, island, progress), island.points);
        addProduct(viewOf(steps).transposed(), viewOf(steps), scatter.values().data(), axes);
        counted += steps.rows();
    }
    for (float& value : scatter.values()) {
        value /= static_cast<float>(std::max(counted, 1));
    }
    return scatter;
}

std::vector<float> reachesOf(const Skeleton& skeleton, std::span<const float> distances, const CellSpace& space,
                             const CellSet& sound, double limit) {
    // A shallow cell lies farther out for its noise alone.
    const auto distanceOf = [&](int cell) { return distances[cell] * std::sqrt(space.weights[cell]); };
    std::vector<CellSet> islands(skeleton.islandCount());
    for (const int cell : sound) {
        islands[skeleton.segments[skeleton.places[cell].segment].island].push_back(cell);
    }
    std::vector<float> reaches(distances.size(), INFINITY);
    for (const CellSet& cells : islands) {
        const double usual = quantile(mapped<double>(cells, distanceOf), usualCells);
        for (const int cell : usual > 0 ? cells : CellSet()) {
            reaches[cell] = static_cast<float>(limit * usual / std::sqrt(space.weights[cell]));
        }
    }
    return reaches;
}

std::vector<PossibleEnd> possibleEndsAt(std::span<const DoubtfulTip> tips, const CellSpace& space, const CellSet& sound,
                                        std::span<const float> distances) {
    const auto ends = mapped<PossibleEnd>(tips, [&](const DoubtfulTip& tip) {
        const auto isNearer = [&](int cell) {
            return distanceBetween(space.points.row(cell), tip.position) < distances[cell];
        };
        return PossibleEnd{keptIf(sound, isNearer), tip.support};
    });
    return keptIf(ends, [](const PossibleEnd& end) { return end.cells.size() >= leastPossibleEnd; });
}

} // namespace

LineageGraph traceGraph(const PreparedCells& cells, const GraphOptions& options, const RingTest& isCycle,
                        std::uint64_t seed, const Progress& progress, std::span<const CellSet> alike) {
    progress.report("finding the lineages", 0);
    const Progress quiet = progress.silenced();
    CellSpace space = findCellSpace(cells, options.space, seed, quiet);
    dampDifferences(space, alike);
    std::vector<CellSample> islands = sampleIslands(space, seed, quiet);
    const auto clouds = mapped<char>(islands, [&](const CellSample& island) { return isCloud(island, space); });
    dampScatter(space, scatterOf(islands, clouds, options.shape, isCycle, quiet));

    LineageGraph graph;
    graph.limits.axes = space.limitReached;
    std::vector<DoubtfulTip> doubtful;
    for (std::size_t index = 0; CellSample & island : islands) {
        takePoints(island, space, seed, quiet);
        IslandShape shape =
            clouds[index++] != 0 ? IslandShape() : IslandTracer(island, options.shape, seed, quiet).trace(isCycle);
        graph.curves.append(fitCurves(shape.polylines, island, quiet));
        graph.limits.branches = graph.limits.branches || shape.limitReached;
        std::ranges::move(shape.doubtfulTips, std::back_inserter(doubtful));
        graph.tracedCells = unionOf(graph.tracedCells, island.cells);
    }
    graph.space = std::make_shared<const CellSpace>(std::move(space));
    const CellSet sound = cells.soundCells();
    const std::vector<float> distances = placeCells(graph, cells, seed, quiet);
    graph.reaches = reachesOf(graph.skeleton, distances, *graph.space, sound, options.unplacedDistance);
    graph.possibleEnds = possibleEndsAt(doubtful, *graph.space, sound, distances);
    settleCells(graph, cells, distances, seed, quiet);
    return graph;
}

std::vector<float> placeCells(LineageGraph& graph, const PreparedCells& cells, std::uint64_t seed,
                              const Progress& progress, const Barriers& barriers) {
    const CellSet sound = cells.soundCells();
    const CellSet weighed = pick(sound, Random(seed, 6).sample(static_cast<int>(sound.size()), weighedCells));
    favourCrowdedSegments(
        graph.curves, selectRows(graph.space->points, weighed), progress,
        {barriers.ofPoint.empty() ? std::vector<int>() : pick(barriers.ofPoint, weighed), barriers.segments});
    auto [places, distances] = placeOnCurves(graph.curves, graph.space->points, progress, cells.flagged, barriers);
    graph.skeleton = {graph.curves.segments, std::move(places)};
    return distances;
}

void settleCells(LineageGraph& graph, const PreparedCells& cells, std::span<const float> distances, std::uint64_t seed,
                 const Progress& progress) {
    for (std::size_t cell = 0; Place & place : graph.skeleton.places) {
        place.placed = !place.flagged && distances[cell] <= graph.reaches[cell];
        ++cell;
    }
    graph.binning = binCells(cells, allIndices(distances.size()), graph.skeleton, seed, progress);
}

std::string summarise(const LineageGraph& graph) {
    return fmt::format("Graph{}: segments {}, branch points {}, islands {}, unplaced cells {}. Tracing stopped {}.",
                       graph.isEdited ? ", with your edits" : "", graph.skeleton.segmentCount(),
                       std::ranges::count_if(graph.skeleton.degrees(), [](int degree) { return degree > 2; }),
                       graph.skeleton.islandCount(), graph.skeleton.unplacedCells().size(),
                       graph.limits.branches ? "at its limit of branches or loops, so some may be missing"
                                             : "when no further branch stood out");
}

} // namespace veloscope
