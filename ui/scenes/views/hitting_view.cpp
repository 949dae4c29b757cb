#include "ui/model/content/numbers.h"
#include "ui/scenes/parts/lanes.h"
#include "ui/scenes/parts/view.h"

#include <algorithm>

namespace veloscope {
namespace {

/// Why most of a cluster's cells have no value.
QString absence(const ClusterDistribution& cluster) {
    const int others = cluster.cells - cluster.withValue - cluster.inTarget - cluster.inTaboo;
    if (others > std::max(cluster.inTarget, cluster.inTaboo)) {
        return "out of reach";
    }
    return cluster.inTarget >= cluster.inTaboo ? "target" : "taboo";
}

class HittingView final : public View {
    [[nodiscard]] const HittingSummary& summary() const { return *content().of<HittingSummary>(); }
    [[nodiscard]] QString title() const { return QString::fromStdString(summary().quantity.title); }

    [[nodiscard]] QString obstacle() const override {
        if (!content().hittingProblem.empty()) {
            return QString::fromStdString(content().hittingProblem);
        }
        if (!content().solver) {
            return "Hitting times can be measured once the walk is built.";
        }
        if (!content().of(ViewKind::Hitting) && content().settled) {
            return "This plot waits for the exact times.";
        }
        if (!content().of(ViewKind::Hitting)) {
            return style().onScreen ? "Choose the target lasso and draw around some cells to see how many steps the "
                                      "others need to reach them."
                                    : "Hitting times need a target. Choose the cells to be reached first.";
        }
        return summary().quantity.scale == Colouring::Scale::None
                   ? "No other cell reaches this target. Choose cells that the arrows lead to, or a smaller taboo set."
                   : "";
    }

    [[nodiscard]] QStringList describe(int cell, const Cloud& /*cloud*/) const override {
        return {title() + ": " + formatNumber(summary().quantity.values[cell]),
                QString::fromStdString(summary().againstTitle) + ": " + formatNumber(summary().against[cell])};
    }

    [[nodiscard]] Axis quantityAxis(bool brief) const {
        const ValueRange& range = summary().quantity.range;
        const bool chance = summary().kindOfQuantity == ColourBy::ReachProbability;
        // Times that are all far from zero would be squeezed into a line if the axis began there.
        const double low = range.low > 0.6 * range.high ? range.low : 0;
        return paddedAxis(!brief   ? title()
                          : chance ? "Chance"
                                   : "Steps",
                          low, range.high + (range.valuesAbove ? 0.1 * (range.high - low) : 0));
    }

    void draw(Sketch& sketch, QRectF area) override {
        if (summary().against.empty()) {
            drawClusters(sketch, area, summary().clusters);
            return;
        }
        // The boxes explain the clusters' colours, and the axis those of the quantity itself.
        const bool explained =
            content().colouring == content().clusters || content().colouring->title == summary().quantity.title;
        drawLegend(sketch, area, {}, !explained, 1.2);
        const std::span<const ClusterDistribution> clusters = summary().clusters;
        const double gap = 0.9 * style().em;
        const std::size_t half = (clusters.size() + 1) / 2;
        if (area.width() <= 1.45 * area.height()) {
            const double height = std::clamp(heightOfRows(clusters.size()), 0.47 * area.height(), 0.66 * area.height());
            drawClusters(sketch, {area.topLeft(), QSizeF(area.width(), height)}, clusters);
            drawAgainst(sketch, area.adjusted(0, height + gap, 0, 0));
        } else if (heightOfRows(clusters.size()) > area.height() && heightOfRows(half) <= area.height() &&
                   area.width() > 50 * style().em && !isNumberLike(toQt(clusters[0].name))) {
            // Under columns, names would have to be cut short.
            const double width = 0.35 * area.width();
            drawClusters(sketch, {area.topLeft(), QSizeF(width, area.height())}, clusters.first(half));
            drawClusters(sketch, {area.left() + width, area.top(), width, area.height()}, clusters.subspan(half));
            drawAgainst(sketch, area.adjusted(2 * width + gap / 2, 0, 0, 0));
        } else {
            const std::vector<QRectF> panels = gridOf(area, 2, 2, gap);
            drawClusters(sketch, panels[0], clusters);
            drawAgainst(sketch, panels[1]);
        }
    }

    [[nodiscard]] double heightOfRows(std::size_t count) const {
        return 3.4 * style().em + 1.03 * style().smallSize() * count;
    }

    void drawClusters(Sketch& sketch, const QRectF& area, std::span<const ClusterDistribution> clusters) {
        QStringList names;
        for (const ClusterDistribution& cluster : clusters) {
            names << QString::fromStdString(cluster.name);
        }
        // Of all clusters, so that two halves get the same axis.
        double widestName = 0;
        for (const ClusterDistribution& cluster :
             std::span(summary().clusters).first(std::min<std::size_t>(summary().clusters.size(), 50))) {
            widestName = std::max(widestName, sketch.width(toQt(cluster.name), {style().ink, style().smallSize()}));
        }
        const bool rows = heightOfRows(clusters.size()) <= area.height() || area.height() > area.width();
        const Lanes lanes(sketch, style(), area, quantityAxis(!rows || area.width() < 24 * style().em), names,
                          {.rows = rows, .crowdedTitle = "Clusters", .leastNameWidth = widestName});
        sketch.clip(lanes.box());
        for (int lane = 0; lane < std::ssize(clusters); ++lane) {
            const ClusterDistribution& cluster = clusters[lane];
            QStringList lines{names[lane],
                              formatCount(cluster.withValue) + " of " + formatCount(cluster.cells) +
                                  " cells have a value",
                              QString("%1% of its walks reach the target").arg(qRound(100 * cluster.arriving))};
            if (cluster.withValue > 0) {
                drawBox(sketch, lanes, lane, cluster);
                const std::array<double, 5>& q = cluster.quantiles;
                lines << "Median " + formatNumber(q[2])
                      << "Middle half " + formatNumber(q[1]) + " to " + formatNumber(q[3]);
            }
            if (rows && lanes.named()) {
                drawRemark(sketch, lanes, lane, cluster);
            }
            addSpot(lanes.band(lane), {lines.join('\n')});
        }
        sketch.unclip();
    }

    /// The few that do may be near, but a short time must not make their cluster look on its way.
    [[nodiscard]] bool fewArrive(const ClusterDistribution& cluster) const {
        return cluster.arriving < 0.5 && summary().kindOfQuantity == ColourBy::ConditionalTime;
    }

    void drawBox(Sketch& sketch, const Lanes& lanes, int lane, const ClusterDistribution& cluster) {
        const std::array<double, 5>& q = cluster.quantiles;
        const double half = std::min(0.34, 0.8 * style().em / lanes.pitch());
        const Stroke stroke{style().tone(0.85), 0.9 * style().hair()};
        const QRectF box = QRectF(lanes.at(lane - half, q[1]), lanes.at(lane + half, q[3])).normalized();
        sketch.segments(
            QPolygonF({lanes.at(lane, q[0]), lanes.at(lane, q[1]), lanes.at(lane, q[3]), lanes.at(lane, q[4])}),
            stroke);
        sketch.fill(box, mixed(cluster.colour, style().background, fewArrive(cluster) ? 0.75 : 0));
        sketch.line(box, stroke);
        sketch.line(lanes.at(lane - half, q[2]), lanes.at(lane + half, q[2]), {style().ink, 1.8 * style().hair()});
    }

    /// Says so where a box stands for a minority of its cluster, or lies off the axis.
    void drawRemark(Sketch& sketch, const Lanes& lanes, int lane, const ClusterDistribution& cluster) {
        const QRectF band = lanes.band(lane);
        const double gap = 0.5 * style().em;
        const double start = cluster.withValue > 0 ? lanes.at(lane, cluster.quantiles[0]).x() : band.left();
        const double end = cluster.withValue > 0 ? lanes.at(lane, cluster.quantiles[4]).x() : band.left();
        QString remark;
        if (fewArrive(cluster) && cluster.arriving >= 0.005) {
            remark = QString("%1% arrive").arg(qRound(100 * cluster.arriving));
        } else if (2 * cluster.withValue < cluster.cells) {
            remark = (cluster.withValue > 0 ? "mostly " : "") + absence(cluster);
        } else if (lanes.at(lane, cluster.quantiles[2]).x() > band.right()) {
            remark = "median " + formatNumber(cluster.quantiles[2]) + " →";
        }
        const Lettering lettering{.colour = style().muted(), .size = style().smallSize() - 1, .italic = true};
        const double width = sketch.width(remark, lettering);
        const double left = end + gap + width <= band.right() ? end + gap : std::min(start, band.right()) - gap - width;
        if (left >= band.left()) {
            sketch.text({left, band.center().y()}, remark, lettering);
        }
    }

    void drawAgainst(Sketch& sketch, const QRectF& area) {
        const HittingSummary& shown = summary();
        const QString against = QString::fromStdString(shown.againstTitle) + " (Spearman " +
                                formatNumber(shown.spearman, std::abs(shown.spearman) > 0.99 ? 3 : 2) + ")";
        const Plot plot(sketch, style(), area, paddedAxis(against, shown.againstRange.low, shown.againstRange.high),
                        quantityAxis(area.height() < 19 * style().em), camera());
        drawCells(sketch, plot, [&shown](int cell) { return Point{shown.against[cell], shown.quantity.values[cell]}; });
    }
};

} // namespace

View* newViewOf(ViewTag<ViewKind::Hitting>) { return newView<HittingView>(); }

} // namespace veloscope
