#include "ui/model/content/numbers.h"
#include "ui/scenes/parts/lanes.h"
#include "ui/scenes/parts/view.h"

#include <algorithm>

namespace veloscope {
namespace {

class RatesView final : public View {

    using Row = RatesContent::Row;

public:
    [[nodiscard]] Pick pick(QPointF place) const override {
        const int lane = lanes_ && movable() ? lanes_->laneAt(place) : -1;
        if (lane < 0) {
            return View::pick(place);
        }
        const Row& row = shown().rows[lane];
        QString text = row.name + "\n" + shown().rate + " " + formatInterval(row.interval);
        text += std::isfinite(row.truth) ? "\nTruth " + formatNumber(row.truth) : "";
        return {.text = text, .gene = row.name};
    }

private:
    [[nodiscard]] const RatesContent& shown() const { return *content().of<RatesContent>(); }

    /// Over all estimates. An interval that is far wider runs off the edge.
    [[nodiscard]] Axis valueAxis() const {
        const double least = shown().rows.front().interval.value;
        const double most = shown().rows.back().interval.value;
        double low = least;
        double high = most;
        for (const Row& row : shown().rows) {
            for (const double value : {row.interval.low, row.interval.high, row.truth}) {
                low = value > 0 ? std::min(low, value) : low;
                high = value > 0 ? std::max(high, value) : high;
            }
        }
        return paddedAxis(shown().rate, std::max(low, least / 3), std::min(high, most * 3), true);
    }

    [[nodiscard]] std::vector<LegendEntry> key() const {
        std::vector<LegendEntry> entries{{.label = shown().estimateLabel, .filling = style().ink},
                                         {LegendEntry::Glyph::Line,
                                          shown().intervalLabel,
                                          Qt::transparent,
                                          {faded(style().accent(), 0.55), 2 * style().hair()}}};
        if (!std::ranges::all_of(shown().rows, [](const Row& row) { return row.interval.determined(); })) {
            entries.push_back({.label = "No interval", .stroke = {style().muted(), style().hair()}});
        }
        int judged = 0;
        int held = 0;
        for (const Row& row : shown().rows) {
            judged += row.interval.determined() && std::isfinite(row.truth) ? 1 : 0;
            held += row.interval.low <= row.truth && row.truth <= row.interval.high ? 1 : 0;
        }
        if (std::ranges::any_of(shown().rows, [](const Row& row) { return std::isfinite(row.truth); })) {
            const QString share = judged > 0 ? QString(" (%1% inside)").arg(qRound(100.0 * held / judged)) : "";
            entries.push_back({.label = "Truth" + share, .filling = style().contrast()});
        }
        return entries;
    }

    void draw(Sketch& sketch, QRectF area) override {
        drawLegend(sketch, area, key(), false, 1);
        QStringList names;
        for (const Row& row : shown().rows) {
            names << row.name;
        }
        const bool rows = area.width() < 2 * area.height();
        const QString title = formatCount(names.size()) + " genes, by estimate" +
                              (style().onScreen && !rows ? " (scroll to zoom in on their names)" : "");
        lanes_.emplace(sketch, style(), area, valueAxis(), names, Lanes::Options{rows, title, true, camera()});
        const QRectF& box = lanes_->box();
        addFrame(box, rows ? QSizeF(0, box.height()) : QSizeF(box.width(), 0));
        sketch.clip(box);
        drawEstimates(sketch);
        drawChosen(sketch, names, rows);
    }

    void drawEstimates(Sketch& sketch) {
        const double hair = style().hair();
        const double radius = std::clamp(0.42 * lanes_->pitch(), 1.1 * hair, 2.8 * hair);
        QPolygonF intervals;
        for (int lane = 0; lane < std::ssize(shown().rows); ++lane) {
            if (const Interval& interval = shown().rows[lane].interval; interval.determined() && lanes_->shows(lane)) {
                intervals << lanes_->at(lane, interval.low) << lanes_->at(lane, std::min(interval.high, 1e300));
            }
        }
        sketch.segments(intervals,
                        {faded(style().accent(), 0.55), std::clamp(0.6 * lanes_->pitch(), 0.5 * hair, 2 * hair)});
        for (int lane = 0; lane < std::ssize(shown().rows); ++lane) {
            const Row& row = shown().rows[lane];
            if (!lanes_->shows(lane)) {
                continue;
            }
            // Where there is room the truth is a rim around the estimate, so that both show when they agree.
            const bool roomy = lanes_->pitch() > 10 * hair;
            if (row.truth > 0 && roomy) {
                sketch.disc(lanes_->at(lane, row.truth), 1.6 * radius, style().contrast());
            }
            if (row.interval.determined()) {
                sketch.disc(lanes_->at(lane, row.interval.value), radius, style().ink);
            } else {
                sketch.ring(lanes_->at(lane, row.interval.value), radius, {style().muted(), 0.7 * hair});
            }
            if (row.truth > 0 && !roomy) {
                sketch.disc(lanes_->at(lane, row.truth), std::max(0.8 * radius, 1.1 * hair), style().contrast());
            }
        }
    }

    void drawChosen(Sketch& sketch, const QStringList& names, bool rows) {
        const double em = style().em;
        const QRectF& box = lanes_->box();
        const Lettering lettering{style().ink, style().smallSize(), Lettering::Align::Centre, true, true};
        std::vector<QRectF> taken;
        for (const std::string& name : content().project.view.genes) {
            const int lane = static_cast<int>(names.indexOf(QString::fromStdString(name)));
            if (lane < 0 || !lanes_->shows(lane)) {
                continue;
            }
            const Interval& interval = shown().rows[lane].interval;
            const QPointF place = lanes_->at(lane, interval.value);
            if (lanes_->named()) {
                sketch.fill(lanes_->band(lane), faded(style().accent(), 0.14));
                continue;
            }
            // The name goes aslant, or its leader would look like part of the interval.
            const QString text = sketch.elided(names[lane], box.width() / 3, lettering);
            QRectF label(0, 0, sketch.width(text, lettering) + 0.6 * em, 1.3 * em);
            const QPointF away =
                rows ? QPointF(label.width() / 2 + 5 * em, -2 * em) : QPointF(-label.width() / 2 - em, -3 * em);
            label.moveCenter(box.contains(place + 1.1 * away) ? place + away : place - away);
            label.moveLeft(std::max(std::min(label.left(), box.right() - label.width()), box.left() + 1));
            label.moveTop(std::max(std::min(label.top(), box.bottom() - label.height()), box.top()));
            if (std::ranges::none_of(taken, [&](const QRectF& other) { return other.intersects(label); })) {
                sketch.line(place, label.center(), {style().ink, 0.8 * style().hair(), Stroke::Pattern::Dotted});
                sketch.roundedBox(label, 0.3 * em, style().background);
                sketch.text(label.center(), text, lettering);
                taken.push_back(label);
            }
            if (interval.determined()) {
                sketch.line(lanes_->at(lane, interval.low), lanes_->at(lane, interval.high),
                            {style().ink, 2 * style().hair()});
            }
            sketch.disc(place, 0.36 * em, style().background);
            sketch.disc(place, 0.26 * em, style().ink);
        }
    }

    std::optional<Lanes> lanes_;
};

} // namespace

View* newViewOf(ViewTag<ViewKind::Rates>) { return newView<RatesView>(); }

} // namespace veloscope
