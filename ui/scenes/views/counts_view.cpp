#include "ui/model/content/numbers.h"
#include "ui/scenes/parts/view.h"

#include <algorithm>

namespace veloscope {
namespace {

struct CountedLayer {
    const char* name;
    std::string_view option;
};

constexpr std::array<CountedLayer, 2> countedLayers{{
    {"Spliced", "min-spliced"},
    {"Unspliced", "min-unspliced"},
}};

class CountsView final : public View {
public:
    std::optional<MarkerValue> dragMarker(int layer, QPointF place) override {
        const std::optional<Plot>& plot = plots_.at(layer);
        if (!plot || !problem().isEmpty()) {
            return {};
        }
        // Pushed off the left end, it keeps every cell.
        const double value = place.x() <= plot->box().left() ? 1 : plot->xAt(std::min(place.x(), plot->box().right()));
        const int threshold = std::max(1, qRound(QString::number(value, 'e', 1).toDouble()));
        moved_.at(layer) = threshold;
        return MarkerValue{countedLayers.at(layer).option, static_cast<double>(threshold)};
    }

    bool dropMarkers() override { return std::exchange(moved_, {}) != moved_; }

private:
    void draw(Sketch& sketch, QRectF area) override {
        const std::vector<QRectF> panels = gridOf(area, 2, bestColumns(area.size(), 2, 1.5), 0.8 * style().em);
        drawLayer(sketch, panels[0], 0);
        drawLayer(sketch, panels[1], 1);
    }

    void drawLayer(Sketch& sketch, QRectF area, int index) {
        const CountedLayer& layer = countedLayers.at(index);
        const CountsSummary::Layer& counts = content().of<CountsSummary>()->layers.at(index);
        const Histogram& histogram = counts.logarithmic;
        const int inUse = counts.threshold;
        const QString middle = "median " + formatNumber(counts.sorted[counts.sorted.size() / 2]);
        drawHeading(sketch, style(), area, layer.name, middle);

        // A threshold far under every cell stays off the axis, where it would squeeze the histogram.
        double low = std::pow(10, histogram.low);
        low = inUse > low / 10 ? std::min<double>(low, inUse) : low;
        const double high = std::max<double>(std::pow(10, histogram.high), inUse);
        const double headroom = 1 + 1.4 * style().em / std::max(area.height() - 4.8 * style().em, 1.0);
        const Plot& plot =
            plots_.at(index).emplace(sketch, style(), area, paddedAxis("Counts per cell", low, high, true),
                                     Axis{"Cells", 0, headroom * histogram.tallest()});
        drawHistogram(sketch, plot, histogram, 1, true, {style().accent(), 1.2 * style().hair()});
        if (inUse > 0) {
            drawThreshold(sketch, plot, index, moved_.at(index).value_or(inUse));
        }
        addSpot(plot.box(), {layer.name + (" counts per cell, " + middle)});
    }

    void drawThreshold(Sketch& sketch, const Plot& plot, int index, int threshold) {
        const std::vector<double>& sorted = content().of<CountsSummary>()->layers.at(index).sorted;
        const auto below = std::ranges::lower_bound(sorted, threshold) - sorted.begin();
        const QString verdict =
            below == 0 ? "Every cell is kept" : counted(below, "cell") + " below " + formatCount(threshold);
        const double em = style().em;
        const QRectF& box = plot.box();
        const double x = std::max(plot.at(threshold, 0).x(), box.left());
        const double top = box.top() + 1.1 * em;
        if (x > box.left()) {
            sketch.fill(QRectF(QPointF(box.left(), top), QPointF(x, box.bottom())), faded(style().contrast(), 0.13));
            sketch.line({x, top}, {x, box.bottom()},
                        {style().contrast(), 1.6 * style().hair(), Stroke::Pattern::Dashed});
        }
        if (style().onScreen) {
            const QPointF grip(std::max(x, box.left() + em), top + 0.7 * em);
            drawHandle(sketch, style(), grip);
            addSpot({QPointF(grip.x() - em, top), QPointF(grip.x() + em, box.bottom())},
                    {.text = verdict + "\nDrag to set aside cells with few counts.", .marker = index});
        }
        const Lettering lettering{below > 0 ? style().contrast() : style().muted(), style().smallSize()};
        const QString text = sketch.elided(verdict, box.width() - em, lettering);
        const double width = sketch.width(text, lettering);
        sketch.text(
            {std::max(std::min(x - width / 2, box.right() - width), box.left() + 0.4 * em), box.top() + 0.4 * em}, text,
            lettering);
    }

    std::array<std::optional<Plot>, 2> plots_;
    std::array<std::optional<int>, 2> moved_;
};

} // namespace

View* newViewOf(ViewTag<ViewKind::Counts>) { return newView<CountsView>(); }

} // namespace veloscope
