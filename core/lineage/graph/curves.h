#pragma once

#include "core/lineage/graph/branches.h"
#include "core/lineage/graph/skeleton.h"

namespace veloscope {

/// Segments with their curves through the space of the cells.
struct Curves {
    std::vector<Segment> segments;
    std::vector<Matrix<float>> corners; ///< of each segment, at least two

    /// Takes over another's segments, as a further island.
    void append(const Curves& island);
};

/// Principal curves: draws the polylines into the middle of the island's `points`. No polylines give a cloud.
Curves fitCurves(const std::vector<Polyline>& polylines, const Landmarks& island, const Matrix<float>& points,
                 const Progress& progress);

/// The nearest place on the curves for each point.
std::vector<Place> placeOnCurves(const Curves& curves, const Matrix<float>& points, const Progress& progress);

} // namespace veloscope
