#include "ui/canvas/clipping.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace veloscope {
namespace {

bool isFinite(QPointF point) { return std::isfinite(point.x()) && std::isfinite(point.y()); }

/// How far the point is inside each of the four sides.
std::array<double, 4> depths(QPointF point, const QRectF& box) {
    return {point.x() - box.left(), box.right() - point.x(), point.y() - box.top(), box.bottom() - point.y()};
}

} // namespace

// Liang and Barsky's method, segment by segment.
std::vector<QPolygonF> clippedLine(const QPolygonF& line, const QRectF& box) {
    std::vector<QPolygonF> parts;
    bool joined = false;
    for (qsizetype i = 1; i < line.size(); ++i) {
        const QPointF from = line[i - 1];
        const QPointF to = line[i];
        const std::array<double, 4> a = depths(from, box);
        const std::array<double, 4> b = depths(to, box);
        double enter = 0;
        double leave = isFinite(from) && isFinite(to) ? 1 : -1;
        for (int side = 0; side < 4; ++side) {
            if (a[side] < 0 && b[side] < 0) {
                leave = -1;
            } else if (a[side] < 0) {
                enter = std::max(enter, a[side] / (a[side] - b[side]));
            } else if (b[side] < 0) {
                leave = std::min(leave, a[side] / (a[side] - b[side]));
            }
        }
        if (enter < leave) {
            if (!joined) {
                parts.emplace_back() << from + enter * (to - from);
            }
            parts.back() << (leave < 1 ? from + leave * (to - from) : to);
        }
        joined = enter < leave && leave == 1;
    }
    return parts;
}

// Sutherland and Hodgman's method.
QPolygonF clippedPolygon(QPolygonF corners, const QRectF& box) {
    if (!std::ranges::all_of(corners, isFinite)) {
        return {};
    }
    if (box.contains(corners.boundingRect())) {
        return corners;
    }
    for (int side = 0; side < 4; ++side) {
        QPolygonF kept;
        for (qsizetype i = 0; i < corners.size(); ++i) {
            const QPointF from = corners.at(i);
            const QPointF to = corners.at((i + 1) % corners.size());
            const double a = depths(from, box)[side];
            const double b = depths(to, box)[side];
            if (a >= 0) {
                kept << from;
            }
            if ((a >= 0) != (b >= 0)) {
                kept << from + a / (a - b) * (to - from);
            }
        }
        corners = kept;
    }
    return corners;
}

} // namespace veloscope
