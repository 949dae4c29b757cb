#include "core/lineage/graph/graph.h"

#include "core/data/random.h"
#include "core/preprocess/prepare.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace veloscope {
namespace {

/// Each component, shrunk by the share of its variance that is noise. The last is taken to be all noise.
Matrix<float> denoisedSpace(Matrix<float> points) {
    std::vector<double> means(points.columns());
    std::vector<double> variances(points.columns());
    for (int cell = 0; cell < points.rows(); ++cell) {
        for (int axis = 0; axis < points.columns(); ++axis) {
            means[axis] += static_cast<double>(points(cell, axis)) / points.rows();
            variances[axis] += std::pow(points(cell, axis), 2) / points.rows();
        }
    }
    std::ranges::transform(variances, means, variances.begin(),
                           [](double square, double centre) { return square - centre * centre; });
    const double noise = points.columns() >= 15 ? std::ranges::min(variances) : 0;
    std::ranges::transform(variances, variances.begin(),
                           [&](double variance) { return variance > noise ? std::sqrt(1 - noise / variance) : 0; });
    for (int cell = 0; cell < points.rows(); ++cell) {
        for (int axis = 0; axis < points.columns(); ++axis) {
            points(cell, axis) = static_cast<float>((points(cell, axis) - means[axis]) * variances[axis]);
        }
    }
    return points;
}

bool isTree(const Curves& curves) { return std::ssize(curves.segments) < Skeleton{curves.segments, {}}.jointCount(); }

} // namespace

LineageGraph traceGraph(const PreparedCells& cells, const GraphOptions& options, const RingTest& isCycle,
                        std::uint64_t seed, const Progress& progress) {
    progress.report("finding the lineages", 0);
    const Progress quiet = progress.silenced();
    const Matrix<float> space = denoisedSpace(neighbourSpace(cells));
    const CellSet sampled = Random(seed, 4).sample(space.rows(), options.sampledCells);
    LineageGraph graph;
    for (const Landmarks& island : findIslands(selectRows(space, sampled), seed, quiet)) {
        const CellSet members = pick(sampled, island.cells);
        const Matrix<float> points = selectRows(space, members);
        const auto trace = [&](double hole) {
            return traceBranches(island, options.mostBranches, options.mostLoops, hole);
        };
        const Tracing traced = trace(options.clearHole);
        Curves curves = fitCurves(traced.polylines, island, points, quiet);
        // A ring that is too blurred to show a hole may still be one.
        for (int attempt = 0; attempt < 2 && !curves.segments.front().isCloud() && isTree(curves); ++attempt) {
            const std::vector<Polyline> lines = attempt == 0 ? trace(options.blurredHole).polylines : traceRing(island);
            const auto ring = std::ranges::find_if(lines, [](const Polyline& line) { return line.from == line.to; });
            if (ring != lines.end()) {
                const Curves closed = fitCurves(lines, island, points, quiet);
                if (isCycle({closed.segments, placeOnCurves(closed, points, quiet)}, members,
                            static_cast<int>(ring - lines.begin()))) {
                    curves = closed;
                }
            }
        }
        graph.curves.append(curves);
        graph.limitReached = graph.limitReached || traced.limitReached;
    }
    graph.skeleton = {graph.curves.segments, placeOnCurves(graph.curves, space, quiet)};
    graph.binning = binCells(cells, allIndices(space.rows()), graph.skeleton, seed, quiet);
    return graph;
}

std::string summarise(const LineageGraph& graph) {
    return fmt::format("Graph: segments {}, branch points {}, islands {}. Tracing stopped {}.",
                       graph.skeleton.segmentCount(),
                       std::ranges::count_if(graph.skeleton.degrees(), [](int degree) { return degree > 2; }),
                       graph.skeleton.islandCount(),
                       graph.limitReached ? "at its limit of branches or loops, so some may be missing"
                                          : "when no further branch stood out");
}

} // namespace veloscope
