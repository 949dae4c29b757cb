#include "ui/model/content/numbers.h"
#include "ui/scenes/parts/view.h"

#include <algorithm>

namespace veloscope {
namespace {

class DotsView final : public View {

    void draw(Sketch& sketch, QRectF area) override {
        const DotPlot& plot = *content().of<DotPlot>();
        const double em = style().em;
        std::vector<int> clusters = indicesWhere(
            plot.mean.rows(), [&](int cluster) { return content().clusters->swatches[cluster].cells != 0; });
        if (clusters.empty()) {
            return;
        }
        const auto nameOf = [&](int cluster) { return toQt(content().clusters->swatches[cluster].label); };
        Colouring scale;
        scale.title = "Mean, of the gene's highest";
        scale.scale = Colouring::Scale::Sequential;
        if (style().legend && !style().onScreen) {
            Legend legend(sketch, style());
            legend.add(scale);
            legend.drawBelow(area);
        }

        Lettering rows{style().ink, style().smallSize(), Lettering::Align::Right};
        Lettering columns{style().ink, style().smallSize(), Lettering::Align::Right, false, true, true};
        double left = 0;
        double bottom = 0;
        for (const int cluster : clusters) {
            left = std::clamp(sketch.width(nameOf(cluster), rows) + 1, left, std::max(left, 0.3 * area.width()));
        }
        for (const std::string& gene : plot.genes) {
            bottom = std::clamp(sketch.width(toQt(gene), columns) + 1, bottom, std::max(bottom, 0.3 * area.height()));
        }
        const QRectF box = area.adjusted(left + 0.4 * em, 0, style().legend ? -5 * em : 0, -bottom - 0.4 * em);
        const QSizeF tile(std::min(box.width() / static_cast<double>(plot.genes.size()), 4 * em),
                          box.height() / static_cast<double>(clusters.size()));
        const double radius = std::clamp(0.47 * std::min(tile.width(), tile.height()), 0.0, 0.8 * em);
        rows.size = std::clamp(static_cast<int>(tile.height()), 5, rows.size);
        columns.size = std::clamp(static_cast<int>(tile.width()), 5, columns.size);
        const double right = box.left() + tile.width() * static_cast<double>(plot.genes.size());
        for (int row = 0; const int cluster : clusters) {
            const double y = box.top() + (row++ + 0.5) * tile.height();
            sketch.line({box.left(), y}, {right, y}, {style().tone(0.08), style().hair()});
            sketch.text({box.left() - 0.4 * em, y}, sketch.elided(nameOf(cluster), left, rows), rows);
        }
        const std::vector<Rgba> colours = shadeColours(scale, style());
        for (int column = 0; const QString& gene : toQtList(plot.genes)) {
            const double x = box.left() + (column + 0.5) * tile.width();
            sketch.text({x, box.bottom() + 0.4 * em}, sketch.elided(gene, bottom, columns), columns);
            double highest = 0;
            for (const int cluster : clusters) {
                highest = std::max(highest, plot.mean(cluster, column));
            }
            for (int row = 0; const int cluster : clusters) {
                const double mean = plot.mean(cluster, column);
                const double share = plot.share(cluster, column);
                const QRectF spot({x - tile.width() / 2, box.top() + row++ * tile.height()}, tile);
                sketch.disc(
                    spot.center(), radius * std::sqrt(share),
                    toColour(colours[mean > 0 ? std::lround(mean / highest * (Colouring::scaleSteps - 1)) : 0]));
                addSpot(spot, {.text = gene + " in " + nameOf(cluster) + "\nSeen in " + withDecimals(100 * share, 0) +
                                       "% of the cells\nMean " + formatNumber(mean),
                               .gene = gene});
            }
            ++column;
        }
        if (style().legend) {
            drawSizes(sketch, {right + 0.8 * em, box.top() + 0.6 * em}, radius);
        }
    }

    void drawSizes(Sketch& sketch, QPointF place, double radius) {
        const double em = style().em;
        const Lettering lettering{style().muted(), style().smallSize()};
        sketch.text(place, "Cells", lettering);
        for (const int percent : {100, 50, 10}) {
            place.ry() += std::max(1.3 * em, 2.2 * radius);
            sketch.disc(place + QPointF(radius, 0), radius * std::sqrt(percent / 100.0), style().tone(0.55));
            sketch.text(place + QPointF(2 * radius + 0.3 * em, 0), QString::number(percent) + '%', lettering);
        }
    }
};

} // namespace

View* newViewOf(ViewTag<ViewKind::Dots>) { return newView<DotsView>(); }

} // namespace veloscope
