#include "core/data/statistics.h"
#include "ui/model/content/numbers.h"
#include "ui/scenes/parts/view.h"

#include <algorithm>

namespace veloscope {
namespace {

std::vector<double> finiteOnly(std::vector<double> values) {
    std::erase_if(values, [](double value) { return !std::isfinite(value); });
    return values;
}

class ClockView final : public View {
    [[nodiscard]] const ClockContent& shown() const { return *content().of<ClockContent>(); }

    [[nodiscard]] QStringList describe(int cell, const Cloud& /*cloud*/) const override {
        return {"Shared time: " + formatNumber(shown().clock->chosen.sharedTime[cell])};
    }

    void draw(Sketch& sketch, QRectF area) override {
        const double gap = 1.2 * style().em;
        drawLegend(sketch, area, {}, shown().order != nullptr, 1);
        if (shown().order) {
            drawAgainstOrder(sketch, area);
            return;
        }
        std::vector<QRectF> panels = gridOf(area, 3, area.width() > 2 * area.height() ? 3 : 2, gap);
        if (panels[2].top() > panels[0].top()) {
            panels = {panels[0] | panels[1], panels[2], panels[2].translated(panels[1].left() - panels[0].left(), 0)};
        }
        drawAgreement(sketch, panels[0]);
        drawSplicingRates(sketch, panels[1]);
        drawProposals(sketch, panels[2]);
    }

    void drawAgainstOrder(Sketch& sketch, const QRectF& area) {
        const std::vector<double>& order = shown().order->times;
        const std::vector<double>& times = shown().clock->chosen.sharedTime;
        const Plot plot(sketch, style(), area, paddedAxis("Latent time (the order of the cells)", 0, 1),
                        paddedAxis((area.height() < 16 * style().em ? "Time" : "Shared time") + shown().unit, 0,
                                   quantile(times, 1)),
                        camera());
        drawCells(sketch, plot, [&order, &times](int cell) {
            return Point{static_cast<float>(order[cell]), static_cast<float>(times[cell])};
        });
    }

    void drawAgreement(Sketch& sketch, QRectF area) {
        const std::array values{finiteOnly(shown().clock->pairAgreement), finiteOnly(shown().clock->geneAgreement)};
        const std::array strokes{Stroke{style().contrast(), style().hair(), Stroke::Pattern::Dashed},
                                 Stroke{style().accent(), 1.2 * style().hair()}};
        const std::array<QString, 2> names{"With other genes", "With shared time"};
        double low = 0.98;
        for (const std::vector<double>& some : values) {
            low = some.empty() ? low : std::min(low, quantile(some, 0.005));
        }
        std::array<Histogram, 2> histograms;
        std::array<double, 2> percent{};
        double tallest = 1;
        for (int i = 0; i < 2; ++i) {
            histograms[i] = histogramOf(values[i], low, 1 + 1e-9, 30);
            percent[i] = 100.0 / std::max<std::size_t>(values[i].size(), 1);
            tallest = std::max(tallest, histograms[i].tallest() * percent[i]);
        }
        drawHeading(sketch, style(), area, "Agreement of gene times");
        // The axis runs on above the bars, to make room for the legend.
        const double legendHeight = style().legend ? 2.7 * style().em : 0;
        const double barsShare = 1 - legendHeight / std::max(area.height() - 3.4 * style().em, 2 * legendHeight + 1);
        const Plot plot(sketch, style(), area, paddedAxis("Agreement (1 = same order)", low, 1),
                        {"Share (%)", 0, 1.05 * tallest / barsShare});
        Legend legend(sketch, style());
        for (int i = 0; i < 2; ++i) {
            drawHistogram(sketch, plot, histograms[i], percent[i], false, strokes[i]);
            legend.add({LegendEntry::Glyph::Patch, names[i] + " (" + formatNumber(median(values[i])) + ")",
                        faded(strokes[i].colour, 0.3), strokes[i]});
        }
        QRectF corner(plot.box().topLeft(), QSizeF(std::min(plot.box().width(), 17.0 * style().em), legendHeight));
        if (style().legend) {
            legend.drawBeside(corner, corner.width() - 0.6 * style().em);
        }
        addSpot(plot.box(), {"Each gene orders the cells in its own way. The shared time is useful if genes agree with "
                             "it better than with each other. Medians are in brackets."});
    }

    void drawSplicingRates(Sketch& sketch, QRectF area) {
        const auto isKnown = [](double rate) { return rate > 0 && std::isfinite(rate); };
        const auto logarithms = mapped<double>(keptIf(shown().clock->chosen.splicingRates, isKnown),
                                               [](double rate) { return std::log10(rate); });
        drawHeading(sketch, style(), area, "Splicing rates", formatCount(std::ssize(logarithms)) + " genes");
        if (logarithms.empty()) {
            return;
        }
        const auto [least, most] = std::ranges::minmax(logarithms);
        const Histogram histogram = histogramOf(logarithms, least - 0.01, most + 0.01, 28);
        const Plot plot(sketch, style(), area,
                        paddedAxis("Relative β", std::pow(10, histogram.low), std::pow(10, histogram.high), true),
                        {"Genes", 0, 1.1 * histogram.tallest()});
        drawHistogram(sketch, plot, histogram, 1, true, {style().accent(), 1.2 * style().hair()});
        addSpot(plot.box(),
                {"β is known only up to one factor for all genes, and is scaled to a geometric mean of 1."});
    }

    void drawProposals(Sketch& sketch, QRectF area) {
        const Clock& clock = *shown().clock;
        const bool additive = shown().additive;
        const std::vector<double>& x = (additive ? clock.other : clock.chosen).sharedTime;
        const std::vector<double>& y = (additive ? clock.chosen : clock.other).sharedTime;
        if (x.size() != content().drawOrder->size() || y.size() != x.size()) {
            return;
        }
        const std::vector<double> someX = veloscope::pick(x, sampledCells());
        const std::vector<double> someY = veloscope::pick(y, sampledCells());
        drawHeading(sketch, style(), area, "Shared time", "r = " + QString::number(pearson(someX, someY), 'f', 3));
        const Plot plot(sketch, style(), area, paddedAxis("By one method", quantile(someX, 0), quantile(someX, 1)),
                        paddedAxis("By the other", quantile(someY, 0), quantile(someY, 1)), camera());
        drawCells(sketch, plot,
                  [&x, &y](int cell) { return Point{static_cast<float>(x[cell]), static_cast<float>(y[cell])}; });
    }
};

} // namespace

View* newViewOf(ViewTag<ViewKind::Clock>) { return newView<ClockView>(); }

} // namespace veloscope
