#include "ui/model/content/fate_content.h"
#include "ui/model/content/numbers.h"
#include "ui/scenes/parts/view.h"

#include <algorithm>

namespace veloscope {
namespace {

class FatesView final : public View {
    [[nodiscard]] const FateCircle& shown() const { return *content().of<FateCircle>(); }

    [[nodiscard]] QStringList describe(int cell, const Cloud& /*cloud*/) const override {
        QStringList lines;
        for (int end = 0; const EndRegion& region : shown().fates->ends) {
            if (const float chance = shown().fates->probabilities(cell, end++); chance >= 0.005F) {
                lines << QString("%1: %2%").arg(toQt(region.name), QString::number(qRound(100 * chance)));
            }
        }
        return lines;
    }

    void draw(Sketch& sketch, QRectF area) override {
        const FateCircle& circle = shown();
        const double em = style().em;
        drawLegend(sketch, area, {}, true, 1.3);
        // The cells fill only the polygon of the ends, so that is what is fitted in, and stretched in a wide panel.
        const auto [low, high] = std::ranges::minmax(circle.ends, {}, &Point::y);
        const double bottom = circle.ends.size() == 2 ? -1 : low.y;
        const double right = std::ranges::max(circle.ends, {}, &Point::x).x;
        const double height = std::max(area.height() - 4 * em, em);
        const QSizeF extent(std::clamp(area.width() - 5 * em, em, 2.2 * height), std::min(height, 1.2 * area.width()));
        Mapping mapping{{},
                        QPointF(extent.width() / (2 * right), -extent.height() / (high.y - bottom)) * camera().zoom};
        mapping.origin = area.center() - QPointF((camera().centreX - 0.5) * 2 * right * mapping.scale.x(),
                                                 std::lerp(bottom, high.y, camera().centreY) * mapping.scale.y());
        addFrame(area, extent);
        sketch.clip(area);
        drawOutline(sketch, mapping);
        drawCloud(sketch, {area, mapping, circle.shuffled, [&circle](int cell) { return circle.ofCell[cell]; }},
                  dotDiameter(0.5 * extent.width() * extent.height(), circle.ofCell.size()));
        sketch.unclip();
        for (std::size_t end = 0; end < circle.ends.size(); ++end) {
            const Lettering lettering{mixed(content().key->endColours[end], style().ink, 0.45), style().smallSize(),
                                      Lettering::Align::Centre, true};
            const QString name = sketch.elided(toQt(shown().fates->ends[end].name), area.width() / 3, lettering);
            const double half = sketch.width(name, lettering) / 2;
            QPointF place = mapping(circle.ends[end]) + QPointF(0, circle.ends[end].y > -1e-3F ? -1.1 * em : 1.1 * em);
            if (area.contains(place)) {
                place.setX(std::max(std::min(place.x(), area.right() - half), area.left() + half));
                sketch.text(place, name, lettering);
            }
        }
    }

    void drawOutline(Sketch& sketch, const Mapping& mapping) {
        std::vector<Point> corners = shown().ends;
        const Stroke stroke{style().tone(0.25), style().hair()};
        if (corners.size() == 2) {
            sketch.line(QPolygonF({mapping(-1, 1), mapping(-1, -1), mapping(1, -1), mapping(1, 1)}), stroke);
            sketch.text(mapping(0, -1) + QPointF(0, style().em), "Early; later cells are higher",
                        {style().muted(), style().smallSize(), Lettering::Align::Centre});
            return;
        }
        std::ranges::sort(corners, {}, [](Point corner) { return std::atan2(corner.y, corner.x); });
        corners.push_back(corners.front());
        QPolygonF outline(std::ssize(corners));
        std::ranges::transform(corners, outline.begin(), mapping);
        sketch.line(outline, stroke);
    }
};

} // namespace

View* newViewOf(ViewTag<ViewKind::Fates>) { return newView<FatesView>(); }

} // namespace veloscope
