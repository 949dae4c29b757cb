#include "ui/scenes/parts/cloud.h"

#include <algorithm>

namespace veloscope {

std::optional<std::size_t> Cloud::nearest(QPointF place, double reach) const {
    // A plain scan takes a millisecond or two for a million cells, and no index has to follow the zoom.
    std::optional<std::size_t> best;
    double bestSquare = reach * reach;
    for (std::size_t i = 0; i < points.size(); ++i) {
        const QPointF offset = mapping(points[i]) - place;
        if (const double square = QPointF::dotProduct(offset, offset); square <= bestSquare) {
            bestSquare = square;
            best = i;
        }
    }
    return best;
}

std::vector<std::size_t> Cloud::inside(const QPolygonF& lasso) const {
    const QRectF bounds = lasso.boundingRect();
    if (bounds.isEmpty()) {
        return {};
    }
    // Each point meets only the few edges that cross its horizontal strip.
    constexpr int stripCount = 512;
    const auto stripOf = [&](double y) {
        return std::clamp(static_cast<int>((y - bounds.top()) / bounds.height() * stripCount), 0, stripCount - 1);
    };
    std::vector<std::vector<std::pair<QPointF, QPointF>>> strips(stripCount);
    for (qsizetype i = 0; i < lasso.size(); ++i) {
        const QPointF from = lasso[i];
        const QPointF to = lasso[(i + 1) % lasso.size()];
        for (int strip = stripOf(std::min(from.y(), to.y())); strip <= stripOf(std::max(from.y(), to.y())); ++strip) {
            strips[strip].emplace_back(from, to);
        }
    }
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < points.size(); ++i) {
        const QPointF point = mapping(points[i]);
        if (!(point.x() >= bounds.left() && point.x() <= bounds.right() && point.y() >= bounds.top() &&
              point.y() <= bounds.bottom())) {
            continue;
        }
        int winding = 0;
        for (const auto& [from, to] : strips[stripOf(point.y())]) {
            if ((from.y() <= point.y()) != (to.y() <= point.y()) &&
                point.x() < from.x() + (to.x() - from.x()) * (point.y() - from.y()) / (to.y() - from.y())) {
                winding += to.y() > from.y() ? 1 : -1;
            }
        }
        if (winding != 0) {
            found.push_back(i);
        }
    }
    return found;
}

} // namespace veloscope
