#pragma once

#include "core/lineage/shape/branches.h"
#include "core/lineage/shape/skeleton.h"

namespace veloscope {

/// Segments with their courses through the space of the cells.
struct Curves {
    std::vector<Segment> segments;
    std::vector<Matrix<float>> corners; ///< of each segment, at least two

    /// Takes over another's segments, as a further island.
    void append(const Curves& island);
};

/// Principal curves: draws the courses into the middle of the island's `points`. No courses give a cloud.
Curves fitCurves(const std::vector<Course>& courses, const Island& island, const Matrix<float>& points,
                 const Progress& progress);

/// The nearest place on the curves for each point.
std::vector<Place> placeOnCurves(const Curves& curves, const Matrix<float>& points, const Progress& progress);

} // namespace veloscope
