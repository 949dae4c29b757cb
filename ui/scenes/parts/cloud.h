#pragma once

#include "ui/scenes/parts/sketch.h"

#include <functional>
#include <optional>
#include <span>

namespace veloscope {

/// Cells as they were drawn in one panel, for finding them again under the pointer.
struct Cloud {
    QRectF box;
    Mapping mapping;
    std::span<const Point> points;     ///< of the first cells of Content::drawOrder
    std::function<Point(int)> placeOf; ///< of any cell, drawn or not
    int gene = -1;                     ///< place in Content::genes, if the panel shows one

    /// The place in `points` of the one nearest to `place`, if within `reach`.
    [[nodiscard]] std::optional<std::size_t> nearest(QPointF place, double reach) const;
    /// The places in `points` of those that the closed curve winds around.
    [[nodiscard]] std::vector<std::size_t> inside(const QPolygonF& lasso) const;
};

} // namespace veloscope
