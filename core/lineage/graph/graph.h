#pragma once

// The first stage of the lineage model: the shape of the trajectory, from spliced counts. Each island of cells is
// traced in several resamples, what they agree on is kept, and each of its paths is drawn into the middle of its cells.

#include "core/lineage/graph/curves.h"
#include "core/lineage/graph/pools.h"

#include <functional>
#include <memory>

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

/// Where a lineage of the user's crosses from some cells to others that are not their neighbours.
struct Gap {
    CellSet before;
    CellSet after;
};

struct LineageGraph {
    Curves curves;     ///< in the CellSpace
    Skeleton skeleton; ///< the same segments, and each cell's place on them. They point either way.
    Binning binning;
    std::vector<PossibleEnd> possibleEnds;
    ReachedLimits limits;

    // What edits need.
    std::shared_ptr<const CellSpace> space;
    CellSet tracedCells;        ///< the islands' samples
    std::vector<float> reaches; ///< how far from the curves each cell may lie and still be placed

    // And what they leave.
    bool isEdited = false;
    std::vector<Gap> gaps;
    CellSet drawnEnds;                  ///< the cells in which the user's lines end
    std::vector<std::string> editNotes; ///< for the user
};

/// Whether segment `ring` is a true cycle. The skeleton's places are those of `members`.
using RingTest = std::function<bool(const Skeleton& skeleton, const CellSet& members, int ring)>;

/// The groups of cells that are `alike` are known to be in one state, so what sets them apart shapes no lineage.
LineageGraph traceGraph(const PreparedCells& cells, const GraphOptions& options, const RingTest& isCycle,
                        std::uint64_t seed, const Progress& progress, std::span<const CellSet> alike = {});

/// Gives each cell its nearest place on the graph's curves, and returns how far from it each lies.
std::vector<float> placeCells(LineageGraph& graph, const PreparedCells& cells, std::uint64_t seed,
                              const Progress& progress, const Barriers& barriers = {});

/// Then marks those beyond their reach as unplaced, and bins the others.
void settleCells(LineageGraph& graph, const PreparedCells& cells, std::span<const float> distances, std::uint64_t seed,
                 const Progress& progress);

/// What was found, and why the tracing stopped.
std::string summarise(const LineageGraph& graph);

} // namespace veloscope
