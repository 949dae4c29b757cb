#pragma once

#include "core/lineage/graph/skeleton.h"
#include "core/lineage/shape/consensus.h"
#include "core/lineage/space/cell_space.h"

namespace veloscope {

/// Segments with their curves through the space of the cells.
struct Curves {
    std::vector<Segment> segments;
    std::vector<Matrix<float>> corners; ///< of each segment, at least two
    std::vector<float> handicaps{}; ///< if there are any, a segment counts as that much squared distance farther off

    /// Takes over another's segments, as a further island.
    void append(const Curves& island);
};

/// The polylines as they stand, with their joints numbered from 0.
Curves sketchOf(const std::vector<Polyline>& polylines);

/// Principal curves: draws the polylines into the middle of the island's cells. No polylines give a cloud.
Curves fitCurves(const std::vector<Polyline>& polylines, const CellSample& island, const Progress& progress);

/// The usual distance of the points from the curves.
double spacingOf(const Curves& curves, const Matrix<float>& points, const Progress& progress);

/// The rounds of that fit alone, for a sketch whose tips are to be trusted.
void refineCurves(Curves& curves, const CellSample& island, double spacing, int rounds, const Progress& progress);

/// Sets the lengths and bins of one island's segments, whose cells the points are a sample of.
void measureCurves(Curves& island, const Matrix<float>& points, const Progress& progress);

/// Segments on which some of the points may not be placed.
struct Barriers {
    std::vector<int> ofPoint; ///< a place in `segments`; empty for no barriers at all
    std::vector<std::vector<int>> segments;
};

/// For each point, the nearest place on the curves and how far away it is.
struct Placing {
    std::vector<Place> places;
    std::vector<float> distances;
};
Placing placeOnCurves(const Curves& curves, const Matrix<float>& points, const Progress& progress,
                      const CellSet& flagged = {}, const Barriers& barriers = {});

/// Near a fork a cell fits several segments, and is likeliest to belong to the most crowded. Without these handicaps a
/// rare fate would take many cells from its neighbours. `points` are a fair sample of the cells.
void favourCrowdedSegments(Curves& curves, const Matrix<float>& points, const Progress& progress,
                           const Barriers& barriers = {});

/// Whether curves go straight on beyond their tips.
enum class Tips : std::uint8_t { Open, Closed };

/// For each point, the step to it from the nearest place on the curves.
Matrix<float> stepsFromCurves(const Curves& curves, Matrix<float> points, Tips tips = Tips::Open);

} // namespace veloscope
