#pragma once

#include "ui/model/content/flow.h"
#include "ui/scenes/parts/name_layout.h"

namespace veloscope {

/// Draws the flow in one panel of the embedding, fainter where it is less certain.
class FlowPainter {
public:
    /// With `dashes`, lines without evidence are dashed.
    FlowPainter(Sketch& sketch, const Style& style, const Mapping& mapping, const QRectF& box, bool dashes)
        : sketch_(sketch), style_(style), mapping_(mapping), box_(box), dashes_(dashes) {}

    void drawStreamlines(const FlowLevel& level, const NameLayout& names);
    void drawArrows(const FlowLevel& level);

private:
    void drawLine(const QPolygonF& points, double opacity);
    void drawHead(QPointF centre, QPointF direction, double length, double opacity);

    Sketch& sketch_;
    const Style& style_;
    Mapping mapping_;
    QRectF box_;
    bool dashes_;
};

} // namespace veloscope
