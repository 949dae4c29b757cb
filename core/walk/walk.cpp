#include "core/walk/walk.h"

#include "core/data/parallel.h"
#include "core/field/kernel.h"
#include "core/field/latent_time.h"
#include "core/field/step_graph.h"

#include <fmt/format.h>

#include <algorithm>

namespace veloscope {
namespace {

/// The user's roots, and on each island without any, the flow's sources.
CellSet completeRoots(const Graph& graph, const CellSet& sources, CellSet roots, const Progress& progress) {
    if (roots.empty()) {
        return sources;
    }
    const std::vector<int> hops = breadthFirst(graph, roots, progress).hops;
    std::ranges::copy_if(sources, std::back_inserter(roots), [&](int cell) { return hops[cell] < 0; });
    std::ranges::sort(roots);
    return roots;
}

} // namespace

Walk buildWalk(const PreparedCells& cells, const VelocityField& field, const BandwidthCurve& curve,
               const WalkOptions& options, const CellSet& roots, const Progress& progress) {
    progress.report("building the walk", 0);
    const Graph found =
        field.graph.rows > 0 ? Graph() : stepGraph(cells, options.neighbours, field.positions, progress);
    const Graph& graph = field.graph.rows > 0 ? field.graph : found;
    std::vector<float> cosines;
    std::vector<CellSet> parts;
    parallelInvoke([&] { cosines = edgeCosines(graph, field.positions, field.velocities, progress); },
                   [&] { parts = islands(graph, progress); });

    Walk walk;
    walk.epsilon = options.epsilon > 0 ? options.epsilon : curve.best;
    walk.roots = completeRoots(graph, field.sources.empty() ? findRoots(graph, cosines, progress) : field.sources,
                               roots, progress);
    progress.report("computing latent time", 0.3);
    // One after the other, so that the two walks are never in memory at once.
    walk.latentTime = timeSinceRoots(graph, gaussianCosineWalk(graph, cosines, walk.epsilon, -options.kappa, progress),
                                     walk.roots, progress);
    walk.transitions = gaussianCosineWalk(graph, cosines, walk.epsilon, options.kappa, progress);

    if (parts.size() > 1) {
        walk.warnings.push_back(fmt::format("{} {} groups with no path between them. Latent time runs "
                                            "from 0 to 1 in each, and cannot be compared across them.",
                                            islandWarning, parts.size()));
    }
    if (std::ranges::all_of(field.velocities.values(), [](float value) { return value == 0; })) {
        walk.warnings.emplace_back("All velocities are zero, so the walk has no direction and latent time starts at "
                                   "an arbitrary cell. Choose root cells to give it a start.");
    }
    return walk;
}

} // namespace veloscope
