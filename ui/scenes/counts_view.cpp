#include "ui/model/content/numbers.h"
#include "ui/scenes/view.h"

#include <algorithm>

namespace veloscope {
namespace {

class CountsView final : public View {
    [[nodiscard]] QString obstacle() const override {
        const CountsSummary* counts = content().counts.get();
        return counts != nullptr && !counts->spliced.logarithmic.counts.empty() &&
                       !counts->unspliced.logarithmic.counts.empty()
                   ? ""
                   : "These values are not counts, so no cell is set aside for having too few.";
    }

    void draw(Sketch& sketch, QRectF area) override {
        const PreprocessOptions& options = analysis().settings.preprocess;
        const bool filtered = options.mode == Preprocessing::Counts;
        const std::vector<QRectF> panels = gridOf(area, 2, bestColumns(area.size(), 2, 1.5), 0.8 * style().em);
        drawLayer(sketch, panels[0], "Spliced", content().counts->spliced, filtered ? options.minSplicedCounts : 0);
        drawLayer(sketch, panels[1], "Unspliced", content().counts->unspliced,
                  filtered ? options.minUnsplicedCounts : 0);
    }

    void drawLayer(Sketch& sketch, QRectF area, const QString& name, const LayerCounts& counts, int threshold) {
        const Histogram& histogram = counts.logarithmic;
        const auto below = std::ranges::lower_bound(counts.sorted, threshold) - counts.sorted.begin();
        const QString middle = "median " + formatNumber(counts.sorted[counts.sorted.size() / 2]);
        const QString cells = below == 0 ? "No cell" : counted(below, "cell");
        const QString verdict = cells + " below " + formatCount(threshold);
        drawHeading(sketch, style(), area, name, middle);

        // A threshold far under every cell stays off the axis, where it would squeeze the histogram.
        double low = std::pow(10, histogram.low);
        low = threshold > low / 10 ? std::min<double>(low, threshold) : low;
        const double high = std::max<double>(std::pow(10, histogram.high), threshold);
        const Plot plot(
            sketch, style(), area, paddedAxis("Counts per cell", low, high, true),
            {"Cells", 0,
             (1 + 1.4 * style().em / std::max(area.height() - 4.8 * style().em, 1.0)) * histogram.tallest()});
        const QRectF& box = plot.box();
        drawHistogram(sketch, plot, histogram, 1, true, {style().accent(), 1.2 * style().hair()});
        addSpot(box, {name + " counts per cell, " + middle + (threshold > 0 ? "\n" + verdict : "")});
        if (threshold <= 0) {
            return;
        }
        const double x = std::max(plot.at(threshold, 0).x(), box.left());
        const double top = box.top() + 1.1 * style().em;
        if (x > box.left()) {
            sketch.fill(QRectF(QPointF(box.left(), top), QPointF(x, box.bottom())), faded(style().contrast(), 0.13));
            sketch.line({x, top}, {x, box.bottom()},
                        {style().contrast(), 1.6 * style().hair(), Stroke::Pattern::Dashed});
        }
        const Lettering lettering{below > 0 ? style().contrast() : style().muted(), style().smallSize()};
        const QString text = sketch.elided(verdict, box.width() - style().em, lettering);
        const double width = sketch.width(text, lettering);
        const double gap = 0.4 * style().em;
        sketch.text(
            {std::max(std::min(x - width / 2, box.right() - width), box.left() + gap), box.top() + 0.4 * style().em},
            text, lettering);
    }
};

} // namespace

View* newCountsView() { return newView<CountsView>(); }

} // namespace veloscope
