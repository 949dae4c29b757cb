#include "ui/scenes/parts/flow_painter.h"

#include <algorithm>

namespace veloscope {
namespace {

/// Only cells without evidence of a direction have less certainty than this.
constexpr float leastSupported = 0.04F;
constexpr double unsupportedOpacity = 0.33;

/// In few steps, so that a line breaks into few pieces.
double opacityFor(float certainty) {
    if (certainty < leastSupported) {
        return unsupportedOpacity;
    }
    constexpr double steps = 4;
    const double share = std::clamp((certainty - 0.05) / 0.5, 0.0, 1.0);
    return 0.34 + 0.56 * std::round(share * steps) / steps;
}

} // namespace

void FlowPainter::drawLine(const QPolygonF& points, double opacity) {
    const bool dashed = dashes_ && opacity == unsupportedOpacity;
    sketch_.line(points,
                 {faded(style_.ink, opacity + (dashed ? 0.15 : 0)), (style_.onScreen ? 1.2 : 0.85) * style_.hair(),
                  dashed ? Stroke::Pattern::Dashed : Stroke::Pattern::Solid});
}

void FlowPainter::drawHead(QPointF centre, QPointF direction, double length, double opacity) {
    sketch_.arrowhead(centre, direction, length, faded(style_.ink, opacity + 0.1));
}

void FlowPainter::drawStreamlines(const FlowLevel& level, const NameLayout& names) {
    const double em = style_.em;
    const QSizeF head = QSizeF(em, em) * (style_.onScreen ? 0.72 : 0.58);
    for (const Streamline& line : level.streamlines) {
        const QPolygonF points = mapping_(line.points);
        if (!points.boundingRect().adjusted(-1, -1, 1, 1).intersects(box_)) {
            continue;
        }
        const qsizetype steps = points.size() - 1;
        const double step = (line.points[1] - line.points[0]).length() * mapping_.scale.x();
        // On screen, stroking is what a frame waits for, and corners this close look smooth.
        const int stride = style_.onScreen ? std::clamp(static_cast<int>(0.7 * em / step), 1, 3) : 1;
        QPolygonF piece({points.front()});
        double opacity = opacityFor(line.certainty.front());
        for (qsizetype i = 0; i < steps;) {
            i = std::min(i + stride, steps);
            piece << points[i];
            if (i == steps || opacityFor(line.certainty[i]) != opacity) {
                drawLine(piece, std::exchange(opacity, opacityFor(line.certainty[i])));
                piece = QPolygonF({points[i]});
            }
        }
        const int heads = std::clamp<int>(qRound(steps * step / (7 * em)), 1, steps);
        for (int number = 0; number < heads; ++number) {
            // A head under a name moves along its line.
            for (const double share : {0.55, 0.75, 0.35, 0.9, 0.15}) {
                const auto i = static_cast<qsizetype>((number + share) / heads * steps);
                const QPointF centre = (points[i] + points[i + 1]) / 2;
                if (!names.covers({centre - QPointF(head.width(), head.height()) / 2, head})) {
                    drawHead(centre, points[i + 1] - points[i], head.width(), opacityFor(line.certainty[i]));
                    break;
                }
            }
        }
    }
}

void FlowPainter::drawArrows(const FlowLevel& level) {
    const double longest = std::min(0.85 * level.spacing * mapping_.scale.x(), 3.0 * style_.em);
    for (const GridArrow& arrow : level.arrows) {
        const QPointF centre = mapping_(arrow.place);
        if (box_.contains(centre)) {
            const QPointF half = QPointF(arrow.vector.x, -arrow.vector.y) * (longest / 2);
            const double head = std::min(0.6 * style_.em, (0.25 + 0.3 * arrow.vector.length()) * longest);
            const QPointF neck = centre + half * std::max(0.0, 1 - head / (longest * arrow.vector.length()));
            drawLine(QPolygonF({centre - half, neck}), opacityFor(arrow.certainty));
            drawHead(neck, half, head, opacityFor(arrow.certainty));
        }
    }
}

} // namespace veloscope
