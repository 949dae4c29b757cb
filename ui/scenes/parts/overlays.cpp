#include "ui/scenes/parts/overlays.h"

#include "ui/model/content/text.h"

#include <QLineF>

#include <algorithm>

namespace veloscope {
namespace {

/// The main step into a cluster is drawn if it takes this share of all walks, so that a rare fate keeps its arrow.
constexpr double leastMainFlux = 0.002;
/// A further step needs this share of them, and this share of the main step's. Less comes from a few cells across the
/// border of two clusters. The table has all steps.
constexpr double leastFlux = 0.015;
constexpr double leastOfMain = 0.1;

/// More would blot out the picture; the legend counts them all.
constexpr std::size_t mostRings = 2000;

LegendEntry lookOf(const Style& style, const SegmentLine& line) {
    const Verdict& verdict = line.verdict;
    const double hair = style.hair();
    const auto entry = [](const char* label, const Stroke& stroke) {
        return LegendEntry{LegendEntry::Glyph::Line, label, Qt::transparent, stroke};
    };
    if (verdict.disputed) {
        return verdict.basis == Basis::Drawn
                   ? entry("Drawn, disputed", {style.contrast(), 2.6 * hair, Stroke::Pattern::Dashed})
                   : entry("Against your start", {style.contrast(), 2.6 * hair});
    }
    if (line.source != SegmentSource::Found) {
        return verdict.trust == TrustLevel::Good ? entry("Drawn, good evidence", {style.accent(), 3 * hair})
               : verdict.hasEvidence()           ? entry("Drawn, weak evidence", {style.accent(), 1.8 * hair})
                                       : entry(line.source == SegmentSource::Drawn ? "Drawn by you" : "Joined by time",
                                               {style.accent(), 2 * hair, Stroke::Pattern::Dashed});
    }
    if (verdict.hasEvidence() && line.support < firmSupport) {
        return entry("Doubtful shape", {style.tone(0.55), 1.5 * hair});
    }
    if (verdict.hasEvidence()) {
        return verdict.trust == TrustLevel::Good ? entry("Good evidence", {style.ink, 3 * hair})
                                                 : entry("Weak evidence", {style.ink, 1.5 * hair});
    }
    return verdict.isDirected() ? entry("Direction given by you", {style.ink, 1.5 * hair, Stroke::Pattern::Dashed})
                                : entry("No direction", {style.tone(0.7), 1.8 * hair, Stroke::Pattern::Dotted});
}

QRectF boxAbout(QPointF centre, double radius) {
    return {centre - QPointF(radius, radius), QSizeF(2 * radius, 2 * radius)};
}
double widthOfFlux(const Style& style, double flux) {
    return (0.8 + 6 * std::sqrt(std::min(flux, 1.0))) * style.hair();
}
Stroke decisionStroke(const Style& style) { return {style.contrast(), 2 * style.hair()}; }
Stroke unplacedStroke(const Style& style) { return {style.contrast(), style.hair()}; }

bool isMarked(const SegmentLine& line) { return !line.points.empty() && line.support < 1; }

} // namespace

Spots drawLineages(Sketch& sketch, const Style& style, const Mapping& mapping, const Content& content) {
    Spots spots;
    const DrawnLineages& lineages = content.embedding->lineages;
    for (std::size_t k = 0; k < lineages.unplaced.size(); k += lineages.unplaced.size() / mostRings + 1) {
        sketch.ring(mapping(lineages.unplaced[k]), 0.3 * style.em, unplacedStroke(style));
    }
    for (std::size_t index = 0; index < lineages.segments.size(); ++index) {
        const SegmentLine& line = lineages.segments[index];
        const Stroke stroke = lookOf(style, line).stroke;
        const QPolygonF points = mapping(line.points);
        sketch.line(points, {faded(style.background, 0.8), stroke.width + 2.4 * style.hair()});
        sketch.line(points, stroke);
        double travelled = 5 * style.em;
        for (qsizetype k = points.size() - 1; k > 0; --k) {
            const QPointF step = points[k] - points[k - 1];
            travelled += std::hypot(step.x(), step.y());
            if (travelled > 6 * style.em) {
                travelled = 0;
                spots.emplace_back(boxAbout(points[k], style.em),
                                   QString("Segment %1%2\n")
                                           .arg(index + 1)
                                           .arg(std::isnan(line.support) ? "" : ", support " + percent(line.support)) +
                                       (content.field ? toQt(content.field->trust.regions[index].reason) : ""));
                if (line.verdict.isDirected()) {
                    sketch.arrowhead(points[k], step, 0.65 * style.em + 1.6 * stroke.width, stroke.colour);
                }
            }
        }
    }
    return spots;
}

std::optional<LinePick> lineNear(const DrawnLineages& lineages, Point point, float reach) {
    std::optional<LinePick> nearest;
    for (int segment = 0; const SegmentLine& line : lineages.segments) {
        for (std::size_t k = 1; k < line.points.size(); ++k) {
            const Point step = line.points[k] - line.points[k - 1];
            const Point foot = line.points[k - 1] + step * std::clamp(dot(point - line.points[k - 1], step) /
                                                                          std::max(dot(step, step), 1e-12F),
                                                                      0.0F, 1.0F);
            if ((point - foot).length() < reach) {
                reach = (point - foot).length();
                nearest = {segment, foot};
            }
        }
        ++segment;
    }
    return nearest;
}

void nameSupports(Sketch& sketch, const Style& style, const Mapping& mapping, const DrawnLineages& lineages,
                  NameLayout& names) {
    for (const SegmentLine& line : lineages.segments) {
        names.keepOff(mapping(line.points));
    }
    for (const SegmentLine& line : keptIf(lineages.segments, isMarked)) {
        names.add(sketch, percent(line.support), {style.ink, style.smallSize() - 1, Lettering::Align::Centre, true},
                  mapping(line.points[line.points.size() / 2]));
    }
}

std::vector<LegendEntry> lineageKey(const Style& style, const DrawnLineages& lineages) {
    std::vector<SegmentLine> lines =
        keptIf(lineages.segments, [](const SegmentLine& line) { return line.verdict.basis != Basis::Cloud; });
    std::ranges::stable_sort(lines, std::greater(), [](const SegmentLine& line) { return line.verdict.trust; });
    std::vector<LegendEntry> entries;
    for (const SegmentLine& line : lines) {
        if (const LegendEntry entry = lookOf(style, line);
            std::ranges::count(entries, entry.label, &LegendEntry::label) == 0) {
            entries.push_back(entry);
        }
    }
    std::erase_if(lines, [](const SegmentLine& line) { return std::isnan(line.support); });
    if (!lines.empty()) {
        const double least = std::ranges::min(lines, {}, &SegmentLine::support).support;
        entries.push_back({LegendEntry::Glyph::Heading,
                           least < 1 ? QString("Support: %1–100%").arg(std::lround(100 * least)) : "Support: 100%"});
    }
    if (!lineages.unplaced.empty()) {
        entries.push_back({.label = "Unplaced (" + formatCount(std::ssize(lineages.unplaced)) + ")",
                           .stroke = unplacedStroke(style)});
    }
    return entries;
}

Spots drawPaths(Sketch& sketch, const Style& style, const Mapping& mapping, const Content& content) {
    const std::vector<Point>& places = content.embedding->clusterPlaces;
    const auto nameOf = [&](std::ptrdiff_t cluster) { return toQt(content.clusters->swatches[cluster].label); };
    std::vector<double> mainFluxes(places.size());
    for (const PathStep& step : content.paths->steps) {
        mainFluxes[step.to] = std::max(mainFluxes[step.to], step.flux);
    }
    Spots spots;
    for (const PathStep& step : content.paths->steps) {
        const QLineF line(mapping(places[step.from]), mapping(places[step.to]));
        const double main = mainFluxes[step.to];
        if (step.flux < (step.flux == main ? leastMainFlux : std::max(leastFlux, leastOfMain * main)) ||
            !(line.length() > 1)) {
            continue;
        }
        // The clusters' names are at the ends.
        const double width = widthOfFlux(style, step.flux);
        const double head = std::min(0.6 * style.em + 1.7 * width, line.length() / 2);
        const double gap = std::min(0.9 * style.em, line.length() / 6);
        const QPointF from = line.pointAt(gap / line.length());
        const QPointF neck = line.pointAt(1 - (gap + head / 2) / line.length());
        sketch.line(from, neck, {faded(style.background, 0.7), width + 2 * style.hair()});
        sketch.line(from, neck, {style.tone(0.88), width});
        sketch.arrowhead(neck, neck - from, head, style.tone(0.88));
        spots.emplace_back(boxAbout(line.center(), style.em),
                           QString("%1 → %2\n%3% of the walks")
                               .arg(nameOf(step.from), nameOf(step.to), QString::number(qRound(100 * step.flux))));
    }
    const std::vector<double>& decisions = content.paths->decisions;
    if (const auto most = std::ranges::max_element(decisions);
        most != decisions.end() && *most > 0 && places[most - decisions.begin()].finite()) {
        sketch.ring(mapping(places[most - decisions.begin()]), 1.5 * style.em, decisionStroke(style));
    }
    return spots;
}

std::vector<LegendEntry> pathKey(const Style& style, const TransitionPaths& paths) {
    std::vector<LegendEntry> entries;
    for (const int percent : {100, 10}) {
        entries.push_back({LegendEntry::Glyph::Line,
                           QString("%1% of walks").arg(percent),
                           Qt::transparent,
                           {style.tone(0.88), widthOfFlux(style, percent / 100.0)}});
    }
    if (std::ranges::any_of(paths.decisions, [](double share) { return share > 0; })) {
        entries.push_back({.label = "Fate is chosen", .stroke = decisionStroke(style)});
    }
    return entries;
}

} // namespace veloscope
