#include "ui/scenes/parts/lanes.h"

#include <algorithm>

namespace veloscope {

Plot Lanes::layOut(Sketch& sketch, const Style& style, const QRectF& area, Axis values, const QStringList& names,
                   const Options& options) {
    const double em = style.em;
    const Lettering lettering{.colour = style.ink, .size = style.smallSize(), .italic = options.italic};
    const double length = rows_ ? area.height() - 3.4 * em : area.width() - 5 * em;
    const double room = length * options.camera.zoom / count_;
    if (room >= 1.02 * lettering.size) {
        double widest = options.leastNameWidth;
        for (qsizetype i = 0; i < names.size(); i += 1 + names.size() / 200) {
            widest = std::max(widest, sketch.width(names[i], lettering));
        }
        upward_ = !rows_ && room < std::min(widest + 0.4 * em, 5 * em);
        nameRoom_ = rows_     ? std::min(widest + 0.7 * em, 0.46 * area.width())
                    : upward_ ? std::min(widest + 0.7 * em, 0.36 * area.height())
                              : 1.6 * em;
    }
    values.zooms = false;
    const double margin = std::max(0.6, 0.6 * em * count_ / std::max(length, em));
    Axis lanes{named() ? QString() : options.crowdedTitle, -margin, count_ - 1 + margin};
    lanes.labelRoom = named() ? nameRoom_ : 0.2 * em;
    if (rows_) {
        std::swap(lanes.low, lanes.high);
        return {sketch, style, area, values, lanes, options.camera};
    }
    return {sketch, style, area, lanes, values, options.camera};
}

Lanes::Lanes(Sketch& sketch, const Style& style, const QRectF& area, Axis values, const QStringList& names,
             const Options& options)
    : rows_(options.rows), count_(static_cast<int>(names.size())),
      plot_(layOut(sketch, style, area, std::move(values), names, options)) {
    const bool beneath = !rows_ && !upward_;
    const Lettering lettering{.colour = style.ink,
                              .size = style.smallSize(),
                              .align = beneath ? Lettering::Align::Centre : Lettering::Align::Right,
                              .italic = options.italic,
                              .upward = upward_};
    const double gap = 0.5 * style.em;
    for (int lane = 0; lane < count_ && named(); ++lane) {
        if (shows(lane)) {
            const QPointF place = at(lane, 1);
            sketch.text(rows_ ? QPointF(box().left() - gap, place.y())
                              : QPointF(place.x(), box().bottom() + (beneath ? 2 * gap : gap)),
                        sketch.elided(names[lane], beneath ? pitch() - 0.3 * style.em : nameRoom_ - gap, lettering),
                        lettering);
        }
    }
}

double Lanes::pitch() const { return std::abs(rows_ ? plot_.mapping().scale.y() : plot_.mapping().scale.x()); }

QPointF Lanes::at(double lane, double value) const { return rows_ ? plot_.at(value, lane) : plot_.at(lane, value); }

bool Lanes::shows(int lane) const { return box().contains(band(lane).center()); }

QRectF Lanes::band(int lane) const {
    const QPointF start = at(lane - 0.5, 1);
    return rows_ ? QRectF(box().left(), start.y(), box().width(), pitch())
                 : QRectF(start.x(), box().top(), pitch(), box().height());
}

int Lanes::laneAt(QPointF place) const {
    const QRectF withNames = rows_ ? box().adjusted(-nameRoom_, 0, 0, 0) : box().adjusted(0, 0, 0, nameRoom_);
    const QPointF offset = place - at(0, 1);
    const int lane = qRound((rows_ ? offset.y() : offset.x()) / pitch());
    return withNames.contains(place) && lane >= 0 && lane < count_ ? lane : -1;
}

} // namespace veloscope
