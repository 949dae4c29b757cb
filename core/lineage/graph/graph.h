#pragma once

// The first stage of the lineage model: the shape of the trajectory, from spliced counts. Each island of cells is
// traced in several resamples, what they agree on is kept, and each of its paths is drawn into the middle of its cells.

#include "core/lineage/graph/curves.h"
#include "core/lineage/graph/pools.h"

#include <functional>

namespace veloscope {

struct GraphOptions {
    SpaceOptions space{};
    ShapeOptions shape{};
    /// A cell is unplaced if it lies this many times farther from the curves than nine in ten of its island's do.
    /// Raising it places more cells.
    double unplacedDistance = 2;
};

/// The last cells of a branch that too few resamples have for it to be drawn.
struct PossibleEnd {
    CellSet cells;
    double support = 0;

    bool operator==(const PossibleEnd&) const = default;
};

/// The limits of the options that the cells went beyond, so that something may be missing.
struct ReachedLimits {
    bool axes = false;
    bool branches = false; ///< tips or loops
};

struct LineageGraph {
    Curves curves;     ///< in the CellSpace
    Skeleton skeleton; ///< the same segments, and each cell's place on them. They point either way.
    Binning binning;
    std::vector<PossibleEnd> possibleEnds;
    ReachedLimits limits;
};

/// Whether segment `ring` is a true cycle. The skeleton's places are those of `members`.
using RingTest = std::function<bool(const Skeleton& skeleton, const CellSet& members, int ring)>;

LineageGraph traceGraph(const PreparedCells& cells, const GraphOptions& options, const RingTest& isCycle,
                        std::uint64_t seed, const Progress& progress);

/// What was found, and why the tracing stopped.
std::string summarise(const LineageGraph& graph);

} // namespace veloscope
