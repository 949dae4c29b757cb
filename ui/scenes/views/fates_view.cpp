#include "ui/model/content/fate_content.h"
#include "ui/model/content/numbers.h"
#include "ui/scenes/parts/view.h"

#include <algorithm>

namespace veloscope {
namespace {

constexpr std::size_t mostNamesAtCorners = 8;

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
        // Many names would collide round the circle, so they stand in a column on either side of it. Coloured by
        // fate, they are the legend too.
        const bool crowded = circle.ends.size() > mostNamesAtCorners;
        drawLegend(sketch, area, {}, !crowded || content().project.view.colourBy != ColourBy::Fates, 1.3);
        const double margin = crowded ? std::min(widestName(sketch), area.width() / 4) + 1.5 * em : 2.5 * em;
        // The cells fill only the polygon of the ends, so that is what is fitted in, and stretched in a wide panel.
        const auto [low, high] = std::ranges::minmax(circle.ends, {}, &Point::y);
        const double bottom = circle.ends.size() == 2 ? -1 : low.y;
        const double right = std::ranges::max(circle.ends, {}, &Point::x).x;
        const double height = std::max(area.height() - (crowded ? 1 : 4) * em, em);
        const QSizeF extent(std::clamp(area.width() - 2 * margin, em, 2.2 * height),
                            std::min(height, 1.2 * area.width()));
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
        if (!crowded) {
            nameCorners(sketch, area, mapping);
            return;
        }
        for (const int side : {-1, 1}) {
            nameInColumn(sketch, area, mapping, side, area.center().x() + side * (extent.width() / 2 + 1.2 * em));
        }
    }

    [[nodiscard]] Lettering letteringOf(int end, Lettering::Align align) const {
        return {mixed(content().key->endColours[end], style().ink, 0.45), style().smallSize(), align, true};
    }

    double widestName(Sketch& sketch) const {
        return std::ranges::max(mapped<double>(shown().fates->ends, [&](const EndRegion& end) {
            return sketch.width(toQt(end.name), letteringOf(0, Lettering::Align::Left));
        }));
    }

    void nameCorners(Sketch& sketch, const QRectF& area, const Mapping& mapping) {
        for (int end = 0; end < std::ssize(shown().ends); ++end) {
            const Lettering lettering = letteringOf(end, Lettering::Align::Centre);
            const QString name = sketch.elided(toQt(shown().fates->ends[end].name), area.width() / 3, lettering);
            const double half = sketch.width(name, lettering) / 2;
            const Point corner = shown().ends[end];
            QPointF place = mapping(corner) + QPointF(0, (corner.y > -1e-3F ? -1.1 : 1.1) * style().em);
            if (area.contains(place)) {
                place.setX(std::max(std::min(place.x(), area.right() - half), area.left() + half));
                sketch.text(place, name, lettering);
            }
        }
    }

    /// The ends on the left (-1) or the right (1) of the picture, evenly down from its top, with lines to their
    /// corners.
    void nameInColumn(Sketch& sketch, const QRectF& area, const Mapping& mapping, int side, double x) {
        std::vector<int> ends = indicesWhere(shown().ends.size(), [&](int end) {
            const QPointF corner = mapping(shown().ends[end]);
            return area.contains(corner) && (corner.x() > area.center().x()) == (side > 0);
        });
        std::ranges::sort(ends, std::greater(), [&](int end) { return shown().ends[end].y; });
        const double row = area.height() / std::max<double>(ends.size(), 1);
        const double room = side > 0 ? area.right() - x : x - area.left();
        double free = -HUGE_VAL;
        for (int place = 0; const int end : ends) {
            Lettering lettering = letteringOf(end, side > 0 ? Lettering::Align::Left : Lettering::Align::Right);
            lettering.size = std::clamp(static_cast<int>(row), lettering.size - 2, lettering.size);
            const QString name = toQt(shown().fates->ends[end].name);
            const QPointF anchor(x, area.top() + (place++ + 0.5) * row);
            const QPointF corner = mapping(shown().ends[end]);
            addSpot({corner - QPointF(0.5, 0.5) * style().em, QSizeF(1, 1) * style().em}, {name});
            // Where even small letters do not fit, the others' names show when the pointer is on their corners.
            if (anchor.y() >= free) {
                sketch.line(corner, anchor - QPointF(0.25 * side * style().em, 0),
                            {faded(lettering.colour, 0.5), 0.7 * style().hair()});
                sketch.text(anchor, sketch.elided(name, room, lettering), lettering);
                free = anchor.y() + lettering.size - 0.01;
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
