#pragma once

#include "core/data/statistics.h"
#include "ui/model/content/gene_content.h"
#include "ui/scenes/parts/view.h"

namespace veloscope {

/// What the views of a gene share.
class GeneView : public View {
protected:
    [[nodiscard]] QString obstacle() const override;
    [[nodiscard]] QStringList describe(int cell, const Cloud& cloud) const override;
    /// Curves in the clusters' colours would be lost on them.
    [[nodiscard]] double paleness() const override {
        return showsGroups() ? 0.7 : !content().genes.empty() && !content().genes.front()->traces.empty() ? 0.45 : 0;
    }
    /// Then the colours of lines are theirs, and the fit to all cells is grey.
    [[nodiscard]] bool showsGroups() const {
        return !content().genes.empty() && !content().genes.front()->groups.empty();
    }

    [[nodiscard]] std::vector<LegendEntry> key(ViewKind kind) const;
    /// Over the cells, but for a few far outliers, and over the curves as far as those are near them.
    [[nodiscard]] Axis abundanceAxis(const QString& title, const GeneContent& gene, bool spliced,
                                     bool withBand = false) const;
    /// Boxes for `count` panels; on screen only for those that get `least` ems, with a note about the others.
    std::vector<QRectF> legiblePanels(Sketch& sketch, QRectF area, int count, double aspect, QSizeF least);
    void drawGeneHeading(Sketch& sketch, QRectF& area, const GeneContent& gene);
    /// With a rim of background, so that it stands out from cells of any colour.
    void drawCurve(Sketch& sketch, const QPolygonF& points, const Stroke& stroke);
    /// The gene's traces on the featured lineages, and the others.
    [[nodiscard]] std::vector<GeneTrace> tracesOf(const GeneContent& gene, bool featured) const;
    /// Those others, as thin lines.
    void drawOtherTraces(Sketch& sketch, const GeneContent& gene,
                         const std::function<QPointF(const BandPoint&)>& placeOf);
    void drawGroups(Sketch& sketch, const GeneContent& gene,
                    const std::function<QPointF(const GroupTrend::Step&)>& placeOf);

    [[nodiscard]] Stroke groupStroke(const GroupTrend& group) const {
        return {QColor(group.colour), 1.7 * style().hair()};
    }
    /// Of a lineage, or for -1 of what several share.
    [[nodiscard]] Stroke routeStroke(int route) const;
    [[nodiscard]] Stroke traceStroke(const GeneTrace& trace) const;
    [[nodiscard]] Stroke perGeneStroke(const GeneContent& gene) const;
    [[nodiscard]] Stroke otherStroke() const { return {style().tone(0.42), 0.9 * style().hair()}; }
    [[nodiscard]] Stroke steadyStroke() const {
        return {style().tone(0.8), 1.1 * style().hair(), Stroke::Pattern::Dashed};
    }
    [[nodiscard]] QColor cellBandFilling() const { return faded(style().accent(), style().dark() ? 0.22 : 0.14); }
    [[nodiscard]] static QColor bandFilling(const Stroke& curve) { return faded(curve.colour, 0.22); }
    [[nodiscard]] static bool hasBand(std::span<const BandPoint> band) {
        return !band.empty() && std::isfinite(band.back().splicedVariance);
    }
};

} // namespace veloscope
