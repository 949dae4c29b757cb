#pragma once

#include "core/lineage/shape/drawing.h"
#include "core/lineage/shape/landmarks.h"

namespace veloscope {

/// The cheapest path over firm links that leaves the drawing and meets it again round a hole wider than `width`.
/// Empty if there is none. `costs` are those of the links between the landmarks.
Path cheapestClosure(const Landmarks& landmarks, const Sparse<double>& costs, const Drawing& drawing, double width);

/// The corners of a closed line round the two main axes of those rows, if the cells form an unbroken ring there,
/// however blurred. Else none.
Matrix<float> blurredRing(const CellSample& island, const CellSet& rows);

} // namespace veloscope
