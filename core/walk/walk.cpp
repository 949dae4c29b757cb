#include "core/walk/walk.h"

#include "core/data/parallel.h"
#include "core/walk/kernel.h"
#include "core/walk/latent_time.h"

#include <fmt/format.h>

#include <algorithm>

namespace veloscope {
namespace {

/// The user's roots, and on each island without any, those that the velocities give.
CellSet completeRoots(const Graph& graph, const std::vector<CellSet>& parts, std::span<const float> cosines,
                      CellSet roots, const Progress& progress) {
    const std::vector<int> hops = breadthFirst(graph, roots).hops;
    if (std::ranges::any_of(parts, [&](const CellSet& part) { return hops[part.front()] < 0; })) {
        for (const int cell : findRoots(graph, cosines, progress)) {
            if (hops[cell] < 0) {
                roots.push_back(cell);
            }
        }
        std::ranges::sort(roots);
    }
    return roots;
}

} // namespace

Walk buildWalk(const PreparedCells& /*cells*/, const VelocityField& field, const BandwidthCurve& curve,
               const WalkOptions& options, const CellSet& roots, const Progress& progress) {
    progress.report("building the walk", 0);
    const Graph found = field.graph.rows > 0 ? Graph() : neighbourGraph(field.positions, options.neighbours, progress);
    const Graph& graph = field.graph.rows > 0 ? field.graph : found;
    const std::vector<float> cosines = edgeCosines(graph, field.positions, field.velocities);
    const std::vector<CellSet> parts = islands(graph);

    Walk walk;
    walk.epsilon = options.epsilon > 0 ? options.epsilon : curve.best;
    progress.report("finding where the cells start", 0.2);
    walk.roots = completeRoots(graph, parts, cosines, roots, progress);
    progress.report("computing latent time", 0.6);
    walk.latentTime =
        timeSinceRoots(graph, gaussianCosineWalk(graph, cosines, walk.epsilon, -options.kappa), walk.roots, progress);
    walk.transitions = gaussianCosineWalk(graph, cosines, walk.epsilon, options.kappa);

    if (parts.size() > 1) {
        walk.warnings.push_back(fmt::format("The cells form {} groups with no path between them. Latent time runs "
                                            "from 0 to 1 in each, and cannot be compared across them.",
                                            parts.size()));
    }
    if (std::ranges::all_of(field.velocities.values(), [](float value) { return value == 0; })) {
        walk.warnings.emplace_back("All velocities are zero, so the walk has no direction and latent time starts at "
                                   "an arbitrary cell. Choose root cells to give it a start.");
    }
    return walk;
}

} // namespace veloscope
