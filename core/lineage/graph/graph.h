#pragma once

// The first stage of the lineage model: the shape of the trajectory, from spliced counts. The cells are summed up in
// landmarks, paths through those are traced island by island, and each path is drawn into the middle of its cells.

#include "core/lineage/graph/curves.h"
#include "core/lineage/graph/pools.h"

#include <functional>

namespace veloscope {

struct GraphOptions {
    /// The shape is found in a sample, so that its thresholds mean the same at any size. More cells show rarer
    /// branches.
    int sampledCells = 5000;
    int mostBranches = 12; ///< off the trunk of one island. More allow more fates, and take longer.
    int mostLoops = 3;     ///< on one island
    /// A hole this many times wider than the noise makes a loop. Raising it leaves more cycles open.
    double clearHole = 9;
    /// A hole this wide makes one only if the RingTest agrees. Raising it puts fewer to that test.
    double blurredHole = 4;
};

struct LineageGraph {
    Curves curves;     ///< in the denoised space of the cells
    Skeleton skeleton; ///< the same segments, and each cell's place on them. They point either way.
    Binning binning;
    bool limitReached = false; ///< an island has as many branches or loops as the options allow
};

/// Whether segment `ring` is a true cycle. The skeleton's places are those of `members`.
using RingTest = std::function<bool(const Skeleton& skeleton, const CellSet& members, int ring)>;

LineageGraph traceGraph(const PreparedCells& cells, const GraphOptions& options, const RingTest& isCycle,
                        std::uint64_t seed, const Progress& progress);

/// What was found, and why the tracing stopped.
std::string summarise(const LineageGraph& graph);

} // namespace veloscope
