#include "ui/scenes/views/gene_view.h"

#include <algorithm>
#include <numbers>

namespace veloscope {
namespace {

class PhaseView final : public GeneView {
    void draw(Sketch& sketch, QRectF area) override {
        const int count = static_cast<int>(content().genes.size());
        drawLegend(sketch, area, key(ViewKind::Phase), true, 1.15);
        const std::vector<QRectF> panels = legiblePanels(sketch, area, count, 1.1, {11, 9.5});
        for (int i = 0; i < std::ssize(panels); ++i) {
            drawPortrait(sketch, panels[i], i);
        }
    }

    void drawPortrait(Sketch& sketch, QRectF area, int index) {
        const GeneContent& gene = *content().genes[index];
        drawGeneHeading(sketch, area, gene);
        const bool tiny = std::min(area.width(), area.height()) < 9 * style().em;
        const Plot plot(sketch, style(), area, abundanceAxis(tiny ? "s" : "Spliced", gene, true, !gene.traces.empty()),
                        abundanceAxis(tiny ? "u" : "Unspliced", gene, false, !gene.traces.empty()), camera());
        const QPolygonF curve = gene.drawsPerGeneFit() ? curveOf(plot, gene.band) : QPolygonF();
        sketch.clip(plot.box());
        if (content().project.view.cellBand && !curve.isEmpty()) {
            sketch.fillQuads(cellBand(plot, gene, curve), cellBandFilling());
        }
        drawCells(sketch, plot, [&gene](int cell) { return gene.drawn(cell); }, index);
        const double far = std::max(plot.xAt(plot.box().right()), 0.0);
        if (const auto& steady = gene.steady) {
            sketch.line(plot.at(0, steady->background), plot.at(far, steady->background + far * steady->ratio),
                        steadyStroke());
        }
        drawOtherTraces(sketch, gene,
                        [&](const BandPoint& point) { return plot.at(point.point.spliced, point.point.unspliced); });
        const std::vector<GeneTrace> traces = tracesOf(gene, true);
        for (const GeneTrace& trace : traces) {
            if (!showsGroups()) {
                drawMeans(sketch, plot, trace);
            }
        }
        if (!curve.isEmpty()) {
            drawFit(sketch, plot, gene.band, perGeneStroke(gene), gene.directed);
        }
        for (const GeneTrace& trace : traces) {
            drawFit(sketch, plot, trace.band, traceStroke(trace), !gene.velocities.empty());
        }
        drawGroups(sketch, gene,
                   [&](const GroupTrend::Step& step) { return plot.at(step.mean.spliced, step.mean.unspliced); });
        sketch.unclip();
    }

    static QPolygonF curveOf(const Plot& plot, std::span<const BandPoint> band) {
        QPolygonF curve;
        for (const BandPoint& point : band) {
            curve << plot.at(point.point.spliced, point.point.unspliced);
        }
        return curve;
    }

    void drawFit(Sketch& sketch, const Plot& plot, std::span<const BandPoint> band, const Stroke& stroke, bool moves) {
        const QPolygonF curve = curveOf(plot, band);
        if (hasBand(band)) {
            sketch.fillQuads(stripQuads(curve, acrossCurve(plot, band, curve, nullptr)), bandFilling(stroke));
        }
        drawCurve(sketch, curve, stroke);
        if (moves) {
            drawDirection(sketch, curve, std::min(plot.box().width(), plot.box().height()), stroke.colour);
        }
    }

    void drawMeans(Sketch& sketch, const Plot& plot, const GeneTrace& trace) {
        const QColor colour = traceStroke(trace).colour;
        QPolygonF bars;
        for (const auto& [time, mean, error] : trace.means) {
            bars << plot.at(mean.spliced - error.spliced, mean.unspliced)
                 << plot.at(mean.spliced + error.spliced, mean.unspliced)
                 << plot.at(mean.spliced, mean.unspliced - error.unspliced)
                 << plot.at(mean.spliced, mean.unspliced + error.unspliced);
            sketch.disc(plot.at(mean.spliced, mean.unspliced), 1.3 * style().hair(), faded(colour, 0.6));
        }
        sketch.segments(bars, {faded(colour, 0.3), 0.7 * style().hair()});
    }

    /// The strip of half-width reach[i] about each point. It folds over itself where the curve turns.
    static QPolygonF stripQuads(const QPolygonF& points, const QPolygonF& reach) {
        QPolygonF quads;
        for (qsizetype from = 0, to = 1; to < points.size(); ++to) {
            // Slivers take long to fill and add nothing.
            const double moved =
                (points[to] - points[from]).manhattanLength() + (reach[to] - reach[from]).manhattanLength();
            if (moved > 6 || to + 1 == points.size()) {
                quads << points[from] + reach[from] << points[to] + reach[to] << points[to] - reach[to]
                      << points[from] - reach[from];
                from = to;
            }
        }
        return quads;
    }

    /// 1.96 standard deviations at right angles to the curve. Uncertainty along it does not move it.
    static QPolygonF acrossCurve(const Plot& plot, std::span<const BandPoint> band, const QPolygonF& curve,
                                 const GeneFit* noisy) {
        const QPointF scale = plot.mapping().scale;
        QPolygonF reach;
        QPointF normal(0, 1);
        for (qsizetype i = 0; i < curve.size(); ++i) {
            const QPointF tangent = curve[std::min(i + 1, curve.size() - 1)] - curve[std::max<qsizetype>(i - 1, 0)];
            if (const double length = std::hypot(tangent.x(), tangent.y()); length > 1e-9) {
                normal = QPointF(-tangent.y(), tangent.x()) / length;
            }
            const BandPoint& point = band[i];
            const double s = normal.x() * scale.x();
            const double u = normal.y() * scale.y();
            const double ofFit =
                s * s * point.splicedVariance + 2 * s * u * point.covariance + u * u * point.unsplicedVariance;
            const Abundance noise = noisy != nullptr ? noisy->noiseAt(point.point) : Abundance{};
            const double ofCells = std::pow(s * noise.spliced, 2) + std::pow(u * noise.unspliced, 2);
            reach << normal * z95 * std::sqrt((ofFit > 0 ? ofFit : 0) + ofCells);
        }
        return reach;
    }

    /// The strip, rounded off by the noise's ellipse at the ends and where the curve turns.
    static QPolygonF cellBand(const Plot& plot, const GeneContent& gene, const QPolygonF& curve) {
        QPolygonF quads = stripQuads(curve, acrossCurve(plot, gene.band, curve, &gene.fit));
        const Curve& path = gene.fit.curve;
        for (const double time : {0.0, path.stage == Stage::Switch ? path.switchTime : 0, path.duration}) {
            const Abundance point = path.at(time);
            const Abundance noise = gene.fit.noiseAt(point);
            const QPointF centre = plot.at(point.spliced, point.unspliced);
            const QPointF radii = plot.at(z95 * noise.spliced, z95 * noise.unspliced) - plot.at(0, 0);
            constexpr int corners = 32;
            for (int i = 0; i < corners; i += 2) {
                quads << centre;
                for (int j = i; j <= i + 2; ++j) {
                    const double angle = 2 * std::numbers::pi * j / corners;
                    quads << centre + QPointF(radii.x() * std::cos(angle), radii.y() * std::sin(angle));
                }
            }
        }
        return quads;
    }

    void drawDirection(Sketch& sketch, const QPolygonF& curve, double plotSize, const QColor& colour) {
        std::vector<double> travelled{0};
        for (qsizetype i = 1; i < curve.size(); ++i) {
            const QPointF step = curve[i] - curve[i - 1];
            travelled.push_back(travelled.back() + std::hypot(step.x(), step.y()));
        }
        if (!std::isfinite(travelled.back()) || !(travelled.back() > 0.08 * plotSize)) {
            return;
        }
        // An even number keeps one from falling on the switch.
        const int heads = travelled.back() < 0.6 * plotSize
                              ? 1
                              : 2 * static_cast<int>(std::clamp(travelled.back() / plotSize / 1.2, 1.0, 50.0));
        const double size = std::clamp(plotSize / 14, 0.65 * style().em, 1.05 * style().em);
        for (int head = 0; head < heads; ++head) {
            const double distance = (head + 0.5) / heads * travelled.back();
            const auto i = std::ranges::upper_bound(travelled, distance) - travelled.begin();
            const QPointF step = curve[i] - curve[i - 1];
            const double share = (distance - travelled[i - 1]) / (travelled[i] - travelled[i - 1]);
            sketch.arrowhead(curve[i - 1] + share * step, step, size + 3.5 * style().hair(),
                             faded(style().background, 0.7));
            sketch.arrowhead(curve[i - 1] + share * step, step, size, colour);
        }
    }
};

} // namespace

View* newViewOf(ViewTag<ViewKind::Phase>) { return newView<PhaseView>(); }

} // namespace veloscope
