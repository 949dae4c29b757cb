#include "ui/model/content/numbers.h"
#include "ui/scenes/parts/view.h"

#include <algorithm>

namespace veloscope {
namespace {

class BandwidthView final : public View {
public:
    [[nodiscard]] Pick pick(QPointF place) const override {
        if (!drawn() || !plot_->box().adjusted(-style().em, -style().em, style().em, 0).contains(place)) {
            return View::pick(place);
        }
        if (std::abs(place.x() - plot_->at(epsilon(), 1).x()) < 0.8 * style().em) {
            return {.text = "ε in use: " + formatNumber(epsilon()) + "\nDrag it to rebuild the walk.", .marker = 0};
        }
        const double value = plot_->xAt(place.x());
        return {"ε " + formatNumber(value) + "\nError " + formatNumber(errorAt(value))};
    }

    std::optional<MarkerValue> dragMarker(int /*marker*/, QPointF place) override {
        return drawn() ? moveMarker(plot_->xAt(place.x())) : std::nullopt;
    }

    std::optional<MarkerValue> stepMarker(int steps) override {
        return drawn() ? moveMarker(epsilon() * std::pow(2.0, steps / 2.0)) : std::nullopt;
    }

    bool dropMarkers() override { return std::exchange(moved_, std::nullopt).has_value(); }

private:
    [[nodiscard]] bool drawn() const { return plot_ && problem().isEmpty(); }
    [[nodiscard]] const BandwidthCurve& curve() const { return *content().of<BandwidthContent>()->curve; }

    [[nodiscard]] double epsilon() const { return moved_.value_or(content().of<BandwidthContent>()->epsilon); }

    std::optional<MarkerValue> moveMarker(double value) {
        value = std::clamp(value, curve().epsilons.front(), curve().epsilons.back());
        return MarkerValue{"epsilon", QString::number(moved_.emplace(QString::number(value, 'e', 2).toDouble()))};
    }

    [[nodiscard]] double errorAt(double value) const {
        const std::vector<double>& epsilons = curve().epsilons;
        const auto i = std::clamp<std::ptrdiff_t>(std::ranges::lower_bound(epsilons, value) - epsilons.begin(), 1,
                                                  std::ssize(epsilons) - 1);
        const double share = std::log(value / epsilons[i - 1]) / std::log(epsilons[i] / epsilons[i - 1]);
        return curve().errors[i - 1] * std::pow(curve().errors[i] / curve().errors[i - 1], std::clamp(share, 0.0, 1.0));
    }

    void draw(Sketch& sketch, QRectF area) override {
        const double hair = style().hair();
        const Stroke measured{style().accent(), 2 * hair};
        const Stroke theory{style().tone(0.6), 1.2 * hair, Stroke::Pattern::Dashed};
        const Stroke rule{style().ink, 1.4 * hair, Stroke::Pattern::Dotted};
        const Stroke inUse{style().contrast(), 1.6 * hair};
        const double falling = -curve().dimension / 4;
        const auto line = [](const QString& label, const Stroke& stroke) {
            return LegendEntry{LegendEntry::Glyph::Line, label, Qt::transparent, stroke};
        };
        drawLegend(
            sketch, area,
            {line("ε in use " + formatNumber(epsilon()), inUse),
             line("Rule of thumb " + formatNumber(curve().rule), rule),
             line("Expected shape", theory),
             {.label = curve().interiorMinimum ? "Least error at " + formatNumber(curve().best) : "No minimum inside",
              .filling = curve().interiorMinimum ? style().accent() : Qt::transparent}},
            false, 1);

        double low = curve().epsilons.front();
        double high = curve().epsilons.back();
        for (const double value : {curve().rule, content().of<BandwidthContent>()->epsilon}) {
            low = value > 0 ? std::min(low, value) : low;
            high = value > 0 ? std::max(high, value) : high;
        }
        const auto [least, most] = std::ranges::minmax(curve().errors);
        const double spread = std::max(most / least, 1.1);
        plot_.emplace(sketch, style(), area, paddedAxis("Bandwidth ε", low, high, true),
                      Axis{"Error", least / std::pow(spread, 0.2), most * std::pow(spread, 0.08), true});
        const Plot& plot = *plot_;
        sketch.clip(plot.box());

        // Theory gives slopes but no heights, so each line runs just under the curve.
        for (const double slope : {falling, 0.5}) {
            double height = HUGE_VAL;
            for (std::size_t i = 0; i < curve().epsilons.size(); ++i) {
                height =
                    std::min(height, curve().errors[i] / std::pow(curve().epsilons[i], slope) / std::pow(spread, 0.04));
            }
            sketch.line(plot.at(low, height * std::pow(low, slope)), plot.at(high, height * std::pow(high, slope)),
                        theory);
        }
        const double best = curve().best;
        const auto upright = [&](double value, const Stroke& stroke) {
            const double x = plot.at(value, 1).x();
            sketch.line({x, plot.box().bottom()}, {x, plot.box().top()}, stroke);
        };
        upright(curve().rule, rule);
        QPolygonF points;
        for (std::size_t i = 0; i < curve().epsilons.size(); ++i) {
            points << plot.at(curve().epsilons[i], curve().errors[i]);
        }
        sketch.line(points, measured);
        upright(epsilon(), inUse);
        if (curve().interiorMinimum) {
            sketch.disc(plot.at(best, errorAt(best)), 0.45 * style().em, style().background);
            sketch.disc(plot.at(best, errorAt(best)), 0.34 * style().em, style().accent());
        }
        sketch.unclip();
        if (style().onScreen) {
            drawHandle(sketch, style(), {plot.at(epsilon(), 1).x(), plot.box().top() + 0.4 * style().em});
        }
    }

    std::optional<Plot> plot_;
    std::optional<double> moved_;
};

} // namespace

View* newViewOf(ViewTag<ViewKind::Bandwidth>) { return newView<BandwidthView>(); }

} // namespace veloscope
