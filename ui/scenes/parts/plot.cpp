#include "ui/scenes/parts/plot.h"

#include "ui/scenes/parts/ticks.h"

#include <algorithm>

namespace veloscope {
namespace {

double along(double value, bool logarithmic) { return logarithmic ? std::log10(std::max(value, 1e-300)) : value; }

/// The part of an axis that is in view, in log10 if it is logarithmic.
struct VisibleSpan {
    double start;
    double end;
    bool logarithmic;

    VisibleSpan(const Axis& axis, double centre, double zoom)
        : start(along(axis.low, axis.logarithmic)), end(along(axis.high, axis.logarithmic)),
          logarithmic(axis.logarithmic) {
        if (!std::isfinite(end - start) || start == end) {
            start = std::isfinite(start) ? start - 0.5 : 0;
            end = start + 1;
        }
        if (axis.zooms) {
            const double length = end - start;
            start += length * (centre - 0.5 / zoom);
            end = start + length / zoom;
        }
    }

    [[nodiscard]] std::vector<Tick> ticks(double most) const {
        const int count = std::clamp(static_cast<int>(most), 2, 9);
        return logarithmic ? logarithmicTicks(std::pow(10, start), std::pow(10, end), count)
                           : linearTicks(start, end, count);
    }
};

double widestLabel(Sketch& sketch, const std::vector<Tick>& ticks, const Lettering& lettering) {
    double widest = 0;
    for (const Tick& tick : ticks) {
        widest = std::max(widest, sketch.width(tick.label, lettering));
    }
    return widest;
}

/// Centred on `centre` as far as [from, to] allows; smaller, and then shortened, if it is too long.
void drawAxisTitle(Sketch& sketch, const Style& style, const QString& title, double across, double centre, double from,
                   double to, bool upward) {
    Lettering lettering{.colour = style.ink, .size = style.em, .align = Lettering::Align::Centre, .upward = upward};
    while (lettering.size > 0.85 * style.em && sketch.width(title, lettering) > to - from) {
        --lettering.size;
    }
    const QString text = sketch.elided(title, to - from, lettering);
    const double half = sketch.width(text, lettering) / 2;
    const double place = std::max(std::min(centre, to - half), from + half);
    sketch.text(upward ? QPointF(across, place) : QPointF(place, across), text, lettering);
}

} // namespace

Axis paddedAxis(const QString& title, double low, double high, bool logarithmic) {
    if (logarithmic) {
        const double factor = high > low ? std::pow(high / low, 0.04) : 2;
        return {title, low / factor, high * factor, true};
    }
    const double margin = high > low ? 0.04 * (high - low) : 0.5;
    return {title, low - margin, high + margin};
}

Plot::Plot(Sketch& sketch, const Style& style, const QRectF& area, const Axis& x, const Axis& y, const Camera& camera)
    : logarithmicX_(x.logarithmic), logarithmicY_(y.logarithmic) {
    const double em = style.em;
    const double tickLength = 0.3 * em;
    const VisibleSpan spanX(x, camera.centreX, camera.zoom);
    const VisibleSpan spanY(y, camera.centreY, camera.zoom);
    Lettering numbers{style.muted(), style.smallSize(), Lettering::Align::Right};

    const double top = std::round(area.top() + 0.45 * em);
    const double below = (x.labelRoom < 0 ? 1.55 * em : x.labelRoom) + (x.title.isEmpty() ? 0 : 1.35 * em);
    const double bottom = std::max(std::round(area.bottom() - below), top + 1);
    const std::vector<Tick> ticksY =
        y.labelRoom < 0 ? spanY.ticks((bottom - top) / (2.3 * em) + 1) : std::vector<Tick>();
    const double beside =
        (y.labelRoom < 0 ? std::max(widestLabel(sketch, ticksY, numbers), y.leastRoom) + 0.6 * em : y.labelRoom) +
        (y.title.isEmpty() ? 0 : 1.5 * em);
    const double left = std::round(area.left() + beside);
    box_ = QRectF(left, top, std::max(std::round(area.right() - 0.5 * em) - left, 1.0), bottom - top);
    mapping_.scale = {box_.width() / (spanX.end - spanX.start), -box_.height() / (spanY.end - spanY.start)};
    mapping_.origin = {left - spanX.start * mapping_.scale.x(), bottom - spanY.start * mapping_.scale.y()};

    // Half a unit off, a line of one pixel falls on one pixel.
    const auto crisp = [&](double coordinate) { return style.onScreen ? std::floor(coordinate) + 0.5 : coordinate; };
    const QPointF corner(left - 0.5, bottom + 0.5);
    QPolygonF marks;
    for (const Tick& tick : ticksY) {
        const double place = crisp(at(1, tick.value).y());
        marks << QPointF(corner.x(), place)
              << QPointF(corner.x() - tickLength * (tick.label.isEmpty() ? 0.5 : 1), place);
        sketch.text({left - 0.55 * em, place}, tick.label, numbers);
    }
    numbers.align = Lettering::Align::Centre;
    if (x.labelRoom < 0) {
        const double pitch = std::max(widestLabel(sketch, spanX.ticks(6), numbers) + 1.6 * em, 3.2 * em);
        double free = area.left();
        for (const Tick& tick : spanX.ticks(box_.width() / pitch + 1)) {
            const double place = crisp(at(tick.value, 1).x());
            marks << QPointF(place, corner.y())
                  << QPointF(place, corner.y() + tickLength * (tick.label.isEmpty() ? 0.5 : 1));
            const double half = sketch.width(tick.label, numbers) / 2;
            const double centre = std::min(place, area.right() - half);
            if (half > 0 && centre - half >= free) {
                sketch.text({centre, bottom + 1.0 * em}, tick.label, numbers);
                free = centre + half + 0.3 * em;
            }
        }
    }
    const Stroke stroke{style.tone(style.onScreen ? 0.5 : 0.8), style.hair()};
    sketch.line(QPolygonF({{corner.x(), top}, corner, {box_.right(), corner.y()}}), stroke);
    sketch.segments(marks, stroke);
    drawAxisTitle(sketch, style, x.title, area.bottom() - 0.65 * em, box_.center().x(), area.left(), area.right(),
                  false);
    drawAxisTitle(sketch, style, y.title, area.left() + 0.55 * em, box_.center().y(), area.top(), area.bottom(), true);
}

QPointF Plot::at(double x, double y) const { return mapping_(along(x, logarithmicX_), along(y, logarithmicY_)); }

double Plot::xAt(double sceneX) const {
    const double value = (sceneX - mapping_.origin.x()) / mapping_.scale.x();
    return logarithmicX_ ? std::pow(10, value) : value;
}

double Plot::yAt(double sceneY) const {
    const double value = (sceneY - mapping_.origin.y()) / mapping_.scale.y();
    return logarithmicY_ ? std::pow(10, value) : value;
}

void drawHeading(Sketch& sketch, const Style& style, QRectF& area, const QString& heading, const QString& remark,
                 bool italic) {
    const Lettering strong{.colour = style.ink, .size = style.em, .bold = true, .italic = italic};
    const Lettering light{style.muted(), style.smallSize(), Lettering::Align::Right};
    const double y = area.top() + 0.6 * style.em;
    sketch.text({area.left(), y}, sketch.elided(heading, area.width(), strong), strong);
    if (sketch.width(heading, strong) + sketch.width(remark, light) + 1.2 * style.em <= area.width()) {
        sketch.text({area.right() - 0.5 * style.em, y}, remark, light);
    }
    area.setTop(area.top() + 1.3 * style.em);
}

void drawHistogram(Sketch& sketch, const Plot& plot, const Histogram& histogram, double factor, bool ofLogarithms,
                   const Stroke& stroke) {
    const auto corner = [&](std::size_t bin, double count) {
        return plot.at(ofLogarithms ? std::pow(10, histogram.edge(bin)) : histogram.edge(bin), count * factor);
    };
    QPolygonF outline({corner(0, 0)});
    for (std::size_t bin = 0; bin < histogram.counts.size(); ++bin) {
        outline << corner(bin, histogram.counts[bin]) << corner(bin + 1, histogram.counts[bin]);
    }
    outline << corner(histogram.counts.size(), 0);
    sketch.fill(outline, faded(stroke.colour, 0.3));
    sketch.line(outline, stroke);
}

void drawHandle(Sketch& sketch, const Style& style, QPointF centre, Qt::Orientation moves) {
    const double em = moves == Qt::Horizontal ? style.em : 0.8 * style.em; // upright ones stand in narrow plots
    const QPointF along = moves == Qt::Horizontal ? QPointF(1, 0) : QPointF(0, 1);
    const QPointF half = (QPointF(0.6, 0.6) + 0.35 * along) * em;
    sketch.roundedBox({centre - half, centre + half}, 0.6 * em, style.contrast());
    for (const double side : {-1.0, 1.0}) {
        sketch.arrowhead(centre + side * 0.42 * em * along, side * along, 0.6 * em, style.background);
    }
}

int bestColumns(QSizeF size, int count, double aspect) {
    int best = 1;
    double bestSide = 0;
    for (int columns = 1; columns <= count; ++columns) {
        const int rows = (count + columns - 1) / columns;
        const double side = std::min(size.width() / columns / aspect, size.height() / rows);
        if (side > bestSide) {
            bestSide = side;
            best = columns;
        }
    }
    return best;
}

std::vector<QRectF> gridOf(const QRectF& area, int count, int columns, double gap) {
    const int rows = (count + columns - 1) / columns;
    const double width = (area.width() + gap) / columns;
    const double height = (area.height() + gap) / rows;
    std::vector<QRectF> panels;
    panels.reserve(count);
    for (int i = 0; i < count; ++i) {
        const int row = i / columns;
        panels.emplace_back(area.left() + (i % columns) * width, area.top() + row * height, width - gap, height - gap);
    }
    return panels;
}

} // namespace veloscope
