#pragma once

// Qt 6.4 writes no clip paths to SVG, so geometry is cut before it is painted. That also spares the
// painter lines that a close zoom has made miles long.

#include <QPolygonF>
#include <QRectF>

#include <vector>

namespace veloscope {

/// The parts of a line that lie in the box. A point that is not finite breaks the line.
std::vector<QPolygonF> clippedLine(const QPolygonF& line, const QRectF& box);

/// Empty if nothing is left, or a corner is not finite.
QPolygonF clippedPolygon(QPolygonF corners, const QRectF& box);

} // namespace veloscope
