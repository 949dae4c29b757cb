// The two views of a gene: its phase portrait, and its counts over time.

#include "ui/model/content/numbers.h"
#include "ui/model/content/wording.h"
#include "ui/scenes/parts/view.h"

#include <algorithm>
#include <numbers>

namespace veloscope {
namespace {

constexpr double z95 = 1.96;

QColor confidenceFilling(const Style& style) { return faded(style.ink, 0.2); }
QColor cellBandFilling(const Style& style) { return faded(style.accent(), style.dark() ? 0.22 : 0.14); }
Stroke curveStroke(const Style& style) { return {style.ink, 1.7 * style.hair()}; }
Stroke steadyStroke(const Style& style) { return {style.tone(0.8), 1.1 * style.hair(), Stroke::Pattern::Dashed}; }

bool hasBand(const GeneContent& gene) { return !gene.band.empty() && std::isfinite(gene.band.back().splicedVariance); }

std::vector<LegendEntry> geneKey(const Content& content, const Style& style, bool phase) {
    if (std::ranges::all_of(content.genes, [](const auto& gene) { return gene->band.empty(); })) {
        return {};
    }
    const bool band = std::ranges::any_of(content.genes, [](const auto& gene) { return hasBand(*gene); });
    std::vector<LegendEntry> key{{LegendEntry::Glyph::Line, band ? "Fit, 95% band" : "Fit (no band)",
                                  band ? confidenceFilling(style) : Qt::transparent, curveStroke(style)}};
    if (phase) {
        key.push_back({LegendEntry::Glyph::Line, "Steady state", Qt::transparent, steadyStroke(style)});
    }
    if (content.project.view.cellBand) {
        key.push_back({LegendEntry::Glyph::Patch, "95% of cells", cellBandFilling(style)});
    }
    return key;
}

/// What the two views share.
class GeneView : public View {
protected:
    [[nodiscard]] QString obstacle() const override {
        if (!content().genes.empty()) {
            return {};
        }
        if (!analysis().cells) {
            return "Genes can be shown once the cells are prepared.";
        }
        const std::vector<std::string>& asked = content().project.view.genes;
        return asked.empty() ? "Choose a gene in the table to see it here."
                             : "These data have no gene called " + QString::fromStdString(asked.front()) + ".";
    }

    [[nodiscard]] QStringList describe(int cell, const Cloud& cloud) const override {
        const GeneContent& gene = *content().genes[cloud.gene];
        QStringList lines{"Spliced " + formatNumber(gene.spliced[cell]) + ", unspliced " +
                          formatNumber(gene.unspliced[cell])};
        if (!gene.velocities.empty()) {
            const double velocity = gene.velocities[cell];
            const double reach = gene.velocityErrors.empty() ? NAN : z95 * gene.velocityErrors[cell];
            lines << "Velocity " + (std::isfinite(reach)
                                        ? formatInterval({velocity, velocity - reach, velocity + reach})
                                        : formatNumber(velocity));
        }
        return lines;
    }

    /// Over the cells, but for a few far outliers, and over the curve as far as that is near them.
    [[nodiscard]] Axis abundanceAxis(const QString& title, const GeneContent& gene, bool spliced,
                                     bool withBand = false) const {
        std::vector<float> values;
        for (const int cell : sampledCells()) {
            if (const float value = (spliced ? gene.spliced : gene.unspliced)[cell]; std::isfinite(value)) {
                values.push_back(value);
            }
        }
        if (values.empty()) {
            return {title};
        }
        const auto [least, most] = std::ranges::minmax(values);
        const auto nearlyLast = values.end() - 1 - values.size() / 500;
        std::ranges::nth_element(values, nearlyLast);
        const double low = std::min(least, 0.0F);
        const double cells = *nearlyLast > low ? std::min<double>(most, low + 1.5 * (*nearlyLast - low)) : most;
        double high = cells;
        for (const BandPoint& point : gene.band) {
            const double variance = spliced ? point.splicedVariance : point.unsplicedVariance;
            const double reach = withBand && variance > 0 ? z95 * std::sqrt(variance) : 0;
            high = std::max(high, (spliced ? point.point.spliced : point.point.unspliced) + reach);
        }
        return paddedAxis(title, low, std::min(high, low + 1.4 * (cells - low)));
    }

    void drawGeneHeading(Sketch& sketch, QRectF& area, const GeneContent& gene) {
        const GeneFit& fit = gene.fit;
        const QString name = QString::fromStdString(gene.name);
        const QString remark = !fit.ok()       ? toQt(statusLabel(fit.status))
                               : fit.ambiguous ? "direction unsure"
                                               : "γ/β " + formatInterval(fit.gammaOverBeta);
        addSpot({area.topLeft(), QSizeF(area.width(), 1.3 * style().em)},
                {name + '\n' + describeFit(fit, fitsAverages(analysis()))});
        drawHeading(sketch, style(), area, name, remark, true);
    }

    /// With a rim of background, so that it stands out from cells of any colour.
    void drawCurve(Sketch& sketch, const QPolygonF& points, const GeneFit& fit) {
        Stroke stroke = curveStroke(style());
        stroke.pattern = fit.ok() ? Stroke::Pattern::Solid : Stroke::Pattern::Dotted;
        sketch.line(points, {faded(style().background, 0.6), stroke.width + 1.6 * style().hair()});
        sketch.line(points, stroke);
    }
};

class PhaseView final : public GeneView {
    void draw(Sketch& sketch, QRectF area) override {
        const int count = static_cast<int>(content().genes.size());
        drawLegend(sketch, area, geneKey(content(), style(), true), true, 1.15);
        const std::vector<QRectF> panels = gridOf(area, count, bestColumns(area.size(), count, 1.1), 0.6 * style().em);
        for (int i = 0; i < count; ++i) {
            drawPortrait(sketch, panels[i], i);
        }
    }

    void drawPortrait(Sketch& sketch, QRectF area, int index) {
        const GeneContent& gene = *content().genes[index];
        drawGeneHeading(sketch, area, gene);
        const bool tiny = std::min(area.width(), area.height()) < 9 * style().em;
        const Plot plot(sketch, style(), area, abundanceAxis(tiny ? "s" : "Spliced", gene, true),
                        abundanceAxis(tiny ? "u" : "Unspliced", gene, false), camera());
        QPolygonF curve;
        for (const BandPoint& point : gene.band) {
            curve << plot.at(point.point.spliced, point.point.unspliced);
        }
        sketch.clip(plot.box());
        if (content().project.view.cellBand && !curve.isEmpty()) {
            sketch.fillQuads(cellBand(plot, gene, curve), cellBandFilling(style()));
        }
        drawCells(sketch, plot, [&gene](int cell) { return Point{gene.spliced[cell], gene.unspliced[cell]}; }, index);
        if (!curve.isEmpty()) {
            if (hasBand(gene)) {
                sketch.fillQuads(stripQuads(curve, acrossCurve(plot, gene, curve, false)), confidenceFilling(style()));
            }
            const double far = std::max(plot.xAt(plot.box().right()), 0.0);
            sketch.line(plot.at(0, 0), plot.at(far, far * gene.fit.curve.steadyRatio()), steadyStroke(style()));
            drawCurve(sketch, curve, gene.fit);
            drawDirection(sketch, curve, std::min(plot.box().width(), plot.box().height()));
        }
        sketch.unclip();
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
    static QPolygonF acrossCurve(const Plot& plot, const GeneContent& gene, const QPolygonF& curve, bool withNoise) {
        const QPointF scale = plot.mapping().scale;
        QPolygonF reach;
        QPointF normal(0, 1);
        for (qsizetype i = 0; i < curve.size(); ++i) {
            const QPointF tangent = curve[std::min(i + 1, curve.size() - 1)] - curve[std::max<qsizetype>(i - 1, 0)];
            if (const double length = std::hypot(tangent.x(), tangent.y()); length > 1e-9) {
                normal = QPointF(-tangent.y(), tangent.x()) / length;
            }
            const BandPoint& point = gene.band[i];
            const double s = normal.x() * scale.x();
            const double u = normal.y() * scale.y();
            const double ofFit =
                s * s * point.splicedVariance + 2 * s * u * point.covariance + u * u * point.unsplicedVariance;
            const Abundance noise = withNoise ? gene.fit.noiseAt(point.point) : Abundance{};
            const double ofCells = std::pow(s * noise.spliced, 2) + std::pow(u * noise.unspliced, 2);
            reach << normal * z95 * std::sqrt((ofFit > 0 ? ofFit : 0) + ofCells);
        }
        return reach;
    }

    /// The strip, rounded off by the noise's ellipse at the ends and where the curve turns.
    static QPolygonF cellBand(const Plot& plot, const GeneContent& gene, const QPolygonF& curve) {
        QPolygonF quads = stripQuads(curve, acrossCurve(plot, gene, curve, true));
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

    void drawDirection(Sketch& sketch, const QPolygonF& curve, double plotSize) {
        std::vector<double> travelled{0};
        for (qsizetype i = 1; i < curve.size(); ++i) {
            const QPointF step = curve[i] - curve[i - 1];
            travelled.push_back(travelled.back() + std::hypot(step.x(), step.y()));
        }
        if (!std::isfinite(travelled.back()) || !(travelled.back() > 0)) {
            return;
        }
        // An even number keeps one from falling on the switch.
        const int heads = 2 * static_cast<int>(std::clamp(travelled.back() / plotSize / 1.2, 1.0, 50.0));
        const double size = std::clamp(plotSize / 14, 0.65 * style().em, 1.05 * style().em);
        for (int head = 0; head < heads; ++head) {
            const double distance = (head + 0.5) / heads * travelled.back();
            const auto i = std::ranges::upper_bound(travelled, distance) - travelled.begin();
            const QPointF step = curve[i] - curve[i - 1];
            const double share = (distance - travelled[i - 1]) / (travelled[i] - travelled[i - 1]);
            sketch.arrowhead(curve[i - 1] + share * step, step, size + 3.5 * style().hair(),
                             faded(style().background, 0.7));
            sketch.arrowhead(curve[i - 1] + share * step, step, size, style().ink);
        }
    }
};

class GeneTimeView final : public GeneView {
    [[nodiscard]] QString obstacle() const override {
        if (content().genes.empty() || !content().genes.front()->band.empty()) {
            return GeneView::obstacle();
        }
        const GeneContent& gene = *content().genes.front();
        return QString::fromStdString(gene.name + " has no curve, so its cells have no times. " +
                                      std::string(statusReason(gene.fit.status)));
    }

    void draw(Sketch& sketch, QRectF area) override {
        std::vector<int> fitted;
        for (int i = 0; i < std::ssize(content().genes); ++i) {
            if (!content().genes[i]->band.empty()) {
                fitted.push_back(i);
            }
        }
        const int count = static_cast<int>(fitted.size());
        const double gap = 0.8 * style().em;
        drawLegend(sketch, area, geneKey(content(), style(), false), true, 1.4);
        const std::vector<QRectF> panels = gridOf(area, count, bestColumns(area.size(), count, 1.8), gap);
        for (int i = 0; i < count; ++i) {
            QRectF panel = panels[i];
            drawGeneHeading(sketch, panel, *content().genes[fitted[i]]);
            const bool stacked = panel.width() < 1.7 * panel.height();
            // Stacked plots share the lower one's title, and get equal heights.
            const double title = stacked ? 1.35 * style().em : 0;
            std::vector<QRectF> halves = gridOf(panel.adjusted(0, 0, 0, -title), 2, stacked ? 1 : 2, stacked ? 0 : gap);
            halves[1].setBottom(panel.bottom());
            drawLayer(sketch, halves[0], fitted[i], false, stacked);
            drawLayer(sketch, halves[1], fitted[i], true, stacked);
        }
    }

    static QPolygonF bandAbout(const QPolygonF& curve, const QPolygonF& reach) {
        QPolygonF outline(2 * curve.size());
        for (qsizetype i = 0; i < curve.size(); ++i) {
            outline[i] = curve[i] + reach[i];
            outline[outline.size() - 1 - i] = curve[i] - reach[i];
        }
        return outline;
    }

    void drawLayer(Sketch& sketch, const QRectF& area, int index, bool spliced, bool stacked) {
        const GeneContent& gene = *content().genes[index];
        Axis abundance = abundanceAxis(spliced ? "Spliced" : "Unspliced", gene, spliced, true);
        abundance.leastRoom = stacked ? 2.6 * style().em : 0;
        const Plot plot(sketch, style(), area,
                        paddedAxis(stacked && !spliced ? "" : "Gene time (1/β)", 0, gene.fit.curve.duration), abundance,
                        camera());

        QPolygonF curve;
        QPolygonF ofFit;
        QPolygonF ofCells;
        for (const BandPoint& point : gene.band) {
            const Abundance both = gene.fit.noiseAt(point.point);
            const double noise = spliced ? both.spliced : both.unspliced;
            const double own = spliced ? point.splicedVariance : point.unsplicedVariance;
            const double variance = own > 0 ? own : 0;
            curve << plot.at(point.time, spliced ? point.point.spliced : point.point.unspliced);
            ofFit << QPointF(0, z95 * std::sqrt(variance) * plot.mapping().scale.y());
            ofCells << QPointF(0, z95 * std::sqrt(variance + noise * noise) * plot.mapping().scale.y());
        }
        sketch.clip(plot.box());
        if (content().project.view.cellBand) {
            sketch.fill(bandAbout(curve, ofCells), cellBandFilling(style()));
        }
        sketch.fill(bandAbout(curve, ofFit), confidenceFilling(style()));
        const std::vector<float>& values = spliced ? gene.spliced : gene.unspliced;
        drawCells(sketch, plot, [&gene, &values](int cell) { return Point{gene.times[cell], values[cell]}; }, index);

        drawCurve(sketch, curve, gene.fit);
        sketch.unclip();
    }
};

template <bool Phase> class GeneLegendView final : public View {
    [[nodiscard]] QString obstacle() const override { return {}; }
    void draw(Sketch& sketch, QRectF area) override {
        drawLegend(sketch, area, geneKey(content(), style(), Phase), true, area.width() / area.height());
    }
};

} // namespace

View* newPhaseView() { return newView<PhaseView>(); }
View* newGeneTimeView() { return newView<GeneTimeView>(); }
View* newGeneLegendView(bool phase) {
    return phase ? newView<GeneLegendView<true>>() : newView<GeneLegendView<false>>();
}

} // namespace veloscope
