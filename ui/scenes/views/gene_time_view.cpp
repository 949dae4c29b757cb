// A gene over time: both layers among the cells, or only the trends of spliced RNA.

#include "ui/model/content/fate_content.h"
#include "ui/model/content/text.h"
#include "ui/scenes/views/gene_view.h"

#include <algorithm>

namespace veloscope {
namespace {

class TimeView : public GeneView {
protected:
    [[nodiscard]] QString obstacle() const override {
        if (content().genes.empty() || !content().genes.front()->times.empty()) {
            return GeneView::obstacle();
        }
        const GeneContent& gene = *content().genes.front();
        return toQt(gene.name) + (content().key->routes.empty()
                                      ? " has no curve, so its cells have no times. " + gene.summary.reason
                                      : " has no counts on the lineages.");
    }

    /// Places in Content::genes, and a panel with a heading for each.
    std::vector<std::pair<int, QRectF>> layOutGenes(Sketch& sketch, const QRectF& area, double aspect) {
        std::vector<int> timed =
            indicesWhere(content().genes.size(), [&](int index) { return !content().genes[index]->times.empty(); });
        const int count = static_cast<int>(timed.size());
        std::vector<std::pair<int, QRectF>> panels;
        for (QRectF panel : legiblePanels(sketch, area, count, aspect, {14, 9})) {
            drawGeneHeading(sketch, panel, *content().genes[timed[panels.size()]]);
            panels.emplace_back(timed[panels.size()], panel);
        }
        return panels;
    }

    [[nodiscard]] static Axis timeAxis(const GeneContent& gene) {
        double last = gene.traces.empty() ? gene.fit.curve.duration : 0;
        for (const GeneTrace& trace : gene.traces) {
            last = std::max(last, trace.band.back().time);
        }
        return paddedAxis(gene.timeTitle, 0, last);
    }

    /// The strip within 1.96 deviations of a layer's curve; with `noisy`, of the cells about it.
    static QPolygonF stripOf(const Plot& plot, std::span<const BandPoint> band, bool spliced,
                             const GeneFit* noisy = nullptr) {
        QPolygonF outline(2 * std::ssize(band));
        for (qsizetype i = 0; const BandPoint& point : band) {
            const Abundance both = noisy != nullptr ? noisy->noiseAt(point.point) : Abundance();
            const double own = spliced ? point.splicedVariance : point.unsplicedVariance;
            const double reach =
                z95 * std::sqrt((own > 0 ? own : 0) + std::pow(spliced ? both.spliced : both.unspliced, 2));
            const double level = spliced ? point.point.spliced : point.point.unspliced;
            outline[i] = plot.at(point.time, level + reach);
            outline[outline.size() - 1 - i++] = plot.at(point.time, level - reach);
        }
        return outline;
    }

    void drawFit(Sketch& sketch, const Plot& plot, std::span<const BandPoint> band, bool spliced,
                 const Stroke& stroke) {
        QPolygonF curve;
        for (const BandPoint& point : band) {
            curve << plot.at(point.time, spliced ? point.point.spliced : point.point.unspliced);
        }
        sketch.fill(stripOf(plot, band, spliced), bandFilling(stroke));
        drawCurve(sketch, curve, stroke);
    }
};

class GeneTimeView final : public TimeView {
    void draw(Sketch& sketch, QRectF area) override {
        drawLegend(sketch, area, key(ViewKind::GeneTime), true, 1.4);
        for (const auto& [index, panel] : layOutGenes(sketch, area, 1.8)) {
            if (content().genes[index]->isTrend) {
                drawLayer(sketch, panel, index, true, false);
                continue;
            }
            const bool stacked = panel.width() < 1.7 * panel.height();
            // Stacked plots share the lower one's title, and get equal heights.
            const double title = stacked ? 1.35 * style().em : 0;
            std::vector<QRectF> halves =
                gridOf(panel.adjusted(0, 0, 0, -title), 2, stacked ? 1 : 2, stacked ? 0 : 0.8 * style().em);
            halves[1].setBottom(panel.bottom());
            drawLayer(sketch, halves[0], index, false, stacked);
            drawLayer(sketch, halves[1], index, true, stacked);
        }
    }

    void drawLayer(Sketch& sketch, const QRectF& area, int index, bool spliced, bool stacked) {
        const GeneContent& gene = *content().genes[index];
        Axis abundance = abundanceAxis(spliced ? gene.splicedName() : "Unspliced", gene, spliced, true);
        abundance.leastRoom = stacked ? 2.6 * style().em : 0;
        Axis time = timeAxis(gene);
        time.title = stacked && !spliced ? "" : time.title;
        const Plot plot(sketch, style(), area, time, abundance, camera());
        sketch.clip(plot.box());
        if (content().project.view.cellBand && gene.traces.empty()) {
            sketch.fill(stripOf(plot, gene.band, spliced, &gene.fit), cellBandFilling());
        }
        drawCells(
            sketch, plot,
            [&gene, spliced](int cell) {
                return Point{gene.times[cell], spliced ? gene.drawn(cell).x : gene.drawn(cell).y};
            },
            index);
        if (gene.traces.empty()) {
            drawFit(sketch, plot, gene.band, spliced, perGeneStroke(gene));
        }
        drawOtherTraces(sketch, gene, [&](const BandPoint& point) {
            return plot.at(point.time, spliced ? point.point.spliced : point.point.unspliced);
        });
        for (const GeneTrace& trace : tracesOf(gene, true)) {
            if (!showsGroups()) {
                drawMeans(sketch, plot, trace, spliced);
            }
            if (spliced && !showsGroups() && gene.steady) {
                drawLead(sketch, plot, trace, *gene.steady);
            }
            drawFit(sketch, plot, trace.band, spliced, traceStroke(trace));
        }
        drawGroups(sketch, gene, [&](const GroupTrend::Step& step) {
            return plot.at(step.time, spliced ? step.mean.spliced : step.mean.unspliced);
        });
        sketch.unclip();
    }

    void drawMeans(Sketch& sketch, const Plot& plot, const GeneTrace& trace, bool spliced) {
        const QColor colour = traceStroke(trace).colour;
        QPolygonF bars;
        for (const GeneTrace::Mean& mean : trace.means) {
            const double level = spliced ? mean.value.spliced : mean.value.unspliced;
            const double error = spliced ? mean.error.spliced : mean.error.unspliced;
            bars << plot.at(mean.time, level - error) << plot.at(mean.time, level + error);
            sketch.disc(plot.at(mean.time, level), 1.3 * style().hair(), faded(colour, 0.6));
        }
        sketch.segments(bars, {faded(colour, 0.3), 0.7 * style().hair()});
    }

    /// The s at which each moment's u would hold the gene steady: the same curve, earlier by the lag.
    void drawLead(Sketch& sketch, const Plot& plot, const GeneTrace& trace, GeneContent::SteadyLine steady) {
        QPolygonF curve;
        for (const BandPoint& point : trace.band) {
            curve << plot.at(point.time, (point.point.unspliced - steady.background) / steady.ratio);
        }
        sketch.line(curve, {traceStroke(trace).colour, steadyStroke().width, steadyStroke().pattern});
    }
};

class TrendsView final : public TimeView {
    void draw(Sketch& sketch, QRectF area) override {
        drawLegend(sketch, area, key(ViewKind::Trends), false, 1.4);
        for (const auto& [index, panel] : layOutGenes(sketch, area, 1.5)) {
            const GeneContent& gene = *content().genes[index];
            double high = std::max(gene.highestOfGroups(true), 1e-6);
            for (const GeneTrace& trace : gene.traces) {
                for (const BandPoint& point : trace.band) {
                    high =
                        std::max(high, point.point.spliced + std::min(z95 * std::sqrt(std::abs(point.splicedVariance)),
                                                                      point.point.spliced));
                }
            }
            const Plot plot(sketch, style(), panel, timeAxis(gene), paddedAxis(gene.splicedName(), 0, high), camera());
            addFrame(plot.box(), plot.box().size());
            sketch.clip(plot.box());
            drawOtherTraces(sketch, gene,
                            [&](const BandPoint& point) { return plot.at(point.time, point.point.spliced); });
            for (const GeneTrace& trace : tracesOf(gene, true)) {
                drawFit(sketch, plot, trace.band, true, traceStroke(trace));
            }
            drawGroups(sketch, gene,
                       [&](const GroupTrend::Step& step) { return plot.at(step.time, step.mean.spliced); });
            if (showsGroups()) {
                nameLineages(sketch, plot, gene);
            }
            sketch.unclip();
        }
    }

    /// At the ends of their curves, since the groups have taken their colours.
    void nameLineages(Sketch& sketch, const Plot& plot, const GeneContent& gene) {
        const LineageKey& key = *content().key;
        const Lettering lettering{style().ink, style().smallSize(), Lettering::Align::Right};
        std::vector<QRectF> taken;
        for (const GeneTrace& trace : tracesOf(gene, true)) {
            const int route = key.routeOfSegment[trace.segment];
            if (route < 0 || key.routes.size() < 2 || key.routes[route].segments.back() != trace.segment) {
                continue;
            }
            const QString name = sketch.elided(toQt(key.routeNames[route]), plot.box().width() / 3, lettering);
            const QSizeF size(sketch.width(name, lettering), lettering.lineHeight());
            const QPointF end = plot.at(trace.band.back().time, trace.band.back().point.spliced);
            const QRectF box({end.x() - size.width(), std::max(end.y() - 1.2 * size.height(), plot.box().top())}, size);
            if (std::ranges::none_of(taken, [&](const QRectF& other) { return other.intersects(box); })) {
                sketch.text({box.right(), box.center().y()}, name, lettering);
                taken.push_back(box);
            }
        }
    }
};

} // namespace

View* newViewOf(ViewTag<ViewKind::GeneTime>) { return newView<GeneTimeView>(); }
View* newViewOf(ViewTag<ViewKind::Trends>) { return newView<TrendsView>(); }

} // namespace veloscope
