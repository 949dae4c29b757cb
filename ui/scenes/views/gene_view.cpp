#include "ui/scenes/views/gene_view.h"

#include "ui/model/content/fate_content.h"
#include "ui/model/content/numbers.h"

#include <algorithm>

namespace veloscope {
namespace {

template <ViewKind Kind> class GeneLegendView final : public GeneView {
    [[nodiscard]] QString obstacle() const override { return {}; }
    void draw(Sketch& sketch, QRectF area) override {
        drawLegend(sketch, area, key(Kind), Kind != ViewKind::Trends, area.width() / area.height());
    }
};

} // namespace

QString GeneView::obstacle() const {
    if (!content().genes.empty()) {
        return {};
    }
    const std::vector<std::string>& asked = content().project.view.genes;
    return asked.empty()           ? "Choose a gene in the table to see it here."
           : !content().complete() ? "Genes can be shown once the cells are prepared."
                                   : "These data have no gene called " + QString::fromStdString(asked.front()) + ".";
}

QStringList GeneView::describe(int cell, const Cloud& cloud) const {
    const GeneContent& gene = *content().genes[cloud.gene];
    QStringList lines{gene.splicedName() + ' ' + formatNumber(gene.drawn(cell).x) +
                      (gene.isTrend ? QString() : ", unspliced " + formatNumber(gene.drawn(cell).y))};
    if (!gene.velocities.empty() && std::isfinite(gene.velocities[cell])) {
        const double velocity = gene.velocities[cell];
        const double reach = gene.velocityErrors.empty() ? NAN : z95 * gene.velocityErrors[cell];
        lines << "Velocity " + (std::isfinite(reach) ? formatInterval({velocity, velocity - reach, velocity + reach})
                                                     : formatNumber(velocity));
    }
    return lines;
}

std::vector<LegendEntry> GeneView::key(ViewKind kind) const {
    const auto any = [&](const auto& holds) {
        return std::ranges::any_of(content().genes, [&](const auto& gene) { return holds(*gene); });
    };
    const auto line = [](const QString& label, const Stroke& stroke, bool band) {
        return LegendEntry{LegendEntry::Glyph::Line, label, band ? bandFilling(stroke) : Qt::transparent, stroke};
    };
    std::vector<LegendEntry> entries;
    const bool traces = any([](const GeneContent& gene) { return !gene.traces.empty(); });
    const bool paper =
        any([](const GeneContent& gene) { return gene.drawsPerGeneFit(); }) && (kind == ViewKind::Phase || !traces);
    if (showsGroups()) {
        for (const GroupTrend& group : content().genes.front()->groups) {
            entries.push_back(line(toQt(group.name), groupStroke(group), false));
        }
    }
    if (traces && showsGroups()) {
        entries.push_back(line("Fit to all cells", routeStroke(-1), true));
        if (kind == ViewKind::Phase) {
            entries.push_back(line("Steady state", steadyStroke(), false));
        }
    } else if (traces) {
        const LineageKey& lineages = *content().key;
        const std::vector<GeneTrace>& drawn = content().genes.front()->traces;
        const bool shared = lineages.routes.size() > 1 && std::ranges::any_of(drawn, [&](const GeneTrace& trace) {
                                return lineages.routeOfSegment[trace.segment] < 0;
                            });
        entries.push_back(line(shared ? "Shared; 95% band" : "Fit, 95% band", routeStroke(-1), true));
        for (const int route : featuredRoutes(content())) {
            if (lineages.routes.size() > 1 && std::ranges::count(lineages.routeOfSegment, route) > 0) {
                entries.push_back(line(toQt(lineages.routeNames[route]), routeStroke(route), true));
            }
        }
        if (any([&](const GeneContent& gene) { return !tracesOf(gene, false).empty(); })) {
            entries.push_back(line("Other lineages", otherStroke(), false));
        }
        if (any([](const GeneContent& gene) { return std::ranges::any_of(gene.traces, &GeneTrace::isGiven); })) {
            entries.push_back(
                line("Direction given", {style().ink, 1.7 * style().hair(), Stroke::Pattern::Dashed}, false));
        }
        if (kind != ViewKind::Trends) {
            entries.push_back({.label = "Mean ± s.e.", .filling = style().tone(0.6)});
        }
        if (kind != ViewKind::Trends && any([](const GeneContent& gene) { return !gene.isTrend; })) {
            entries.push_back(
                line(kind == ViewKind::Phase ? "Steady state" : "Set by unspliced", steadyStroke(), false));
        }
    }
    if (paper) {
        const bool band = any([](const GeneContent& gene) { return hasBand(gene.band); });
        entries.push_back(line(traces ? "Per-gene model"
                               : band ? "Fit, 95% band"
                                      : "Fit (no band)",
                               {perGeneStroke(*content().genes.front()).colour, 1.7 * style().hair()}, band));
        if (kind == ViewKind::Phase && !traces) {
            entries.push_back(line("Steady state", steadyStroke(), false));
        }
        if (content().project.view.cellBand) {
            entries.push_back({LegendEntry::Glyph::Patch, "95% of cells", cellBandFilling()});
        }
    }
    return entries;
}

Axis GeneView::abundanceAxis(const QString& title, const GeneContent& gene, bool spliced, bool withBand) const {
    std::vector<float> values;
    for (const int cell : sampledCells()) {
        if (const float value = spliced ? gene.drawn(cell).x : gene.drawn(cell).y; std::isfinite(value)) {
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
    std::vector<BandPoint> points = gene.drawsPerGeneFit() ? gene.band : std::vector<BandPoint>();
    for (const GeneTrace& trace : gene.traces) {
        points.insert(points.end(), trace.band.begin(), trace.band.end());
    }
    for (const BandPoint& point : points) {
        const double variance = spliced ? point.splicedVariance : point.unsplicedVariance;
        const double reach = withBand && variance > 0 ? z95 * std::sqrt(variance) : 0;
        high = std::max(high, (spliced ? point.point.spliced : point.point.unspliced) + reach);
    }
    return paddedAxis(title, low, std::max(std::min(high, low + 1.4 * (cells - low)), gene.highestOfGroups(spliced)));
}

std::vector<QRectF> GeneView::legiblePanels(Sketch& sketch, QRectF area, int count, double aspect, QSizeF least) {
    const double em = style().em;
    int shown = count;
    const auto grid = [&] { return gridOf(area, shown, bestColumns(area.size(), shown, aspect), 0.7 * em); };
    while (style().onScreen && shown > 1 &&
           (grid()[0].width() < least.width() * em || grid()[0].height() < least.height() * em)) {
        area.setBottom(area.bottom() - (shown-- == count ? 1.2 * em : 0));
    }
    if (shown < count) {
        const Lettering lettering{style().muted(), style().smallSize()};
        const QString note = QString("%1 of %2 genes. Enlarge this panel to see all.").arg(shown).arg(count);
        sketch.text(area.bottomLeft() + QPointF(0, 0.8 * em), sketch.elided(note, area.width(), lettering), lettering);
    }
    return grid();
}

void GeneView::drawGeneHeading(Sketch& sketch, QRectF& area, const GeneContent& gene) {
    addSpot({area.topLeft(), QSizeF(area.width(), 1.3 * style().em)}, {toQt(gene.name) + '\n' + gene.description});
    drawHeading(sketch, style(), area, toQt(gene.name), gene.remark, true);
}

void GeneView::drawCurve(Sketch& sketch, const QPolygonF& points, const Stroke& stroke) {
    sketch.line(points, {faded(style().background, 0.6), stroke.width + 1.6 * style().hair()});
    sketch.line(points, stroke);
}

std::vector<GeneTrace> GeneView::tracesOf(const GeneContent& gene, bool featured) const {
    const std::vector<Route>& all = content().key->routes;
    const std::vector<int> routes = featuredRoutes(content());
    return keptIf(gene.traces, [&](const GeneTrace& trace) {
        const auto passes = [&](int route) { return std::ranges::count(all[route].segments, trace.segment) > 0; };
        return (routes.size() == all.size() || std::ranges::any_of(routes, passes)) == featured;
    });
}

void GeneView::drawOtherTraces(Sketch& sketch, const GeneContent& gene,
                               const std::function<QPointF(const BandPoint&)>& placeOf) {
    for (const GeneTrace& trace : tracesOf(gene, false)) {
        QPolygonF points(std::ssize(trace.band));
        std::ranges::transform(trace.band, points.begin(), placeOf);
        sketch.line(points, otherStroke());
    }
}

void GeneView::drawGroups(Sketch& sketch, const GeneContent& gene,
                          const std::function<QPointF(const GroupTrend::Step&)>& placeOf) {
    for (const GroupTrend& group : gene.groups) {
        for (const std::vector<GroupTrend::Step>& line : group.lines) {
            QPolygonF points(std::ssize(line));
            std::ranges::transform(line, points.begin(), placeOf);
            if (points.size() > 1) {
                drawCurve(sketch, points, groupStroke(group));
            }
            for (const QPointF point : points) {
                sketch.disc(point, 1.8 * style().hair(), QColor(group.colour));
            }
        }
    }
}

Stroke GeneView::routeStroke(int route) const {
    if (showsGroups()) {
        return {style().tone(0.5), 1.1 * style().hair()};
    }
    const bool own = route >= 0 && content().key->routes.size() > 1;
    return {own ? mixed(colourOfRoute(content(), route), style().ink, 0.3) : style().ink, 1.7 * style().hair()};
}

Stroke GeneView::traceStroke(const GeneTrace& trace) const {
    Stroke stroke = routeStroke(content().key->routeOfSegment[trace.segment]);
    stroke.pattern = trace.isGiven ? Stroke::Pattern::Dashed : stroke.pattern;
    return stroke;
}

Stroke GeneView::perGeneStroke(const GeneContent& gene) const {
    return {gene.traces.empty() ? style().ink : style().contrast(), 1.7 * style().hair(),
            gene.fit.ok() ? Stroke::Pattern::Solid : Stroke::Pattern::Dotted};
}

View* newGeneLegendView(ViewKind kind) {
    return kind == ViewKind::Phase    ? newView<GeneLegendView<ViewKind::Phase>>()
           : kind == ViewKind::Trends ? newView<GeneLegendView<ViewKind::Trends>>()
                                      : newView<GeneLegendView<ViewKind::GeneTime>>();
}

} // namespace veloscope
