#include "ui/model/content/numbers.h"
#include "ui/scenes/parts/view.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace veloscope {
namespace {

using ShownMeasure = QualityContent::Measure;

/// In ems: the least width of a panel before they take two rows, and the most that one violin takes.
constexpr double narrowestMeasure = 7.2;
constexpr double widestViolin = 4;

/// A measure's markers are 2·place for its lower limit, and one more for its upper.
class QualityView final : public View {
public:
    std::optional<MarkerValue> dragMarker(int marker, QPointF place) override {
        const int index = marker / 2;
        if (!problem().isEmpty() || index >= std::ssize(plots_)) {
            return {};
        }
        const ShownMeasure& measure = shown().measures[index];
        const QRectF& box = plots_[index].box();
        const double exact = plots_[index].yAt(std::clamp(place.y(), box.top(), box.bottom()));
        const double value =
            std::max(QString::number(exact, 'e', 1).toDouble(), measure.isScore ? leastScoreThreshold : 0);
        // Pushed off its own end, a limit keeps every cell.
        Limits limits = limitsOf(index);
        if (marker % 2 == 0) {
            limits.low = place.y() >= box.bottom() ? Limits().low : value;
        } else {
            limits.high = place.y() <= box.top() ? Limits().high : value;
        }
        if (limits.low < limits.high) {
            moved_[measure.option] = limits;
        }
        return MarkerValue{measure.option, measure.settingFor(limitsOf(index))};
    }

    bool dropMarkers() override { return !std::exchange(moved_, {}).empty(); }

private:
    [[nodiscard]] const QualityContent& shown() const { return *content().of<QualityContent>(); }
    [[nodiscard]] Limits limitsOf(int index) const {
        const auto moved = moved_.find(shown().measures[index].option);
        return moved != moved_.end() ? moved->second : shown().measures[index].limits;
    }

    void draw(Sketch& sketch, QRectF area) override {
        if (shown().samples.size() > 1) {
            const auto entryOf = [](const QualityContent::Sample& sample) {
                return LegendEntry{.label = sample.name, .filling = sample.colour};
            };
            drawLegend(sketch, area, mapped<LegendEntry>(shown().samples, entryOf), false, 1);
        }
        const int count = static_cast<int>(shown().measures.size());
        const bool oneRow = area.width() >= count * narrowestMeasure * style().em || area.width() > 2.5 * area.height();
        plots_.clear();
        for (const QRectF& panel : gridOf(area, count, oneRow ? count : (count + 1) / 2, 0.4 * style().em)) {
            drawMeasure(sketch, panel, static_cast<int>(plots_.size()));
        }
    }

    void drawMeasure(Sketch& sketch, QRectF area, int index) {
        const ShownMeasure& measure = shown().measures[index];
        const double em = style().em;
        drawHeading(sketch, style(), area, measure.title);
        const auto beyond = measure.beyond(limitsOf(index));
        const QString verdict = beyond > 0 ? formatCount(beyond) + ' ' + measure.fate : QString("none ") + measure.fate;
        const Lettering lettering{beyond > 0 ? style().contrast() : style().muted(), style().smallSize()};
        sketch.text({area.left(), area.top() + 0.5 * em}, sketch.elided(verdict, area.width(), lettering), lettering);
        area.adjust(0, 1.5 * em, 0, 0);

        const auto samples = static_cast<double>(measure.spreads.size());
        const Plot& plot =
            plots_.emplace_back(sketch, style(), area, Axis{.title = {}, .high = samples, .labelRoom = 0.7 * em},
                                paddedAxis({}, measure.range.low, measure.range.high, measure.logarithmic));
        const QRectF& box = plot.box();
        if (measure.usual) {
            const QRectF band(plot.at(0, measure.usual->high), plot.at(samples, measure.usual->low));
            sketch.fill(band, faded(style().ink, 0.08));
        }
        if (!measure.isScore) {
            drawLimit(sketch, plot, 2 * index, verdict);
        }
        drawLimit(sketch, plot, 2 * index + 1, verdict);
        const double pitch = (box.width() - (style().onScreen ? 1.2 * em : 0)) / samples;
        for (int sample = 0; sample < std::ssize(measure.spreads); ++sample) {
            const QRectF column(box.left() + sample * pitch, box.top(), pitch, box.height());
            drawViolin(sketch, plot, measure, sample, column);
        }
    }

    void drawViolin(Sketch& sketch, const Plot& plot, const ShownMeasure& measure, int sample, const QRectF& column) {
        const auto& [histogram, middle] = measure.spreads[sample];
        if (!(histogram.tallest() > 0)) {
            return;
        }
        const QColor colour = shown().samples.size() > 1 ? QColor(shown().samples[sample].colour) : style().accent();
        const double centre = column.center().x();
        const double widest = std::min(0.9 * column.width(), widestViolin * style().em) / 2;
        QPolygonF corners;
        for (std::size_t bin = 0; bin < histogram.counts.size(); ++bin) {
            // By the root, so that the few cells in the tails can be seen.
            const double count = histogram.counts[bin];
            const double half = std::max(widest * std::sqrt(count / histogram.tallest()), style().hair() / 2);
            const double from = plot.mapping()(0, histogram.edge(bin)).y();
            const double to = plot.mapping()(0, histogram.edge(bin + 1)).y();
            if (count > 0) {
                corners << QPointF(centre - half, from) << QPointF(centre + half, from) << QPointF(centre + half, to)
                        << QPointF(centre - half, to);
            }
        }
        sketch.fillQuads(corners, faded(colour, 0.75));
        const double level = std::min(plot.at(0, std::max(middle, measure.range.low)).y(), column.bottom());
        sketch.line({centre - widest / 2, level}, {centre + widest / 2, level}, {style().ink, 1.4 * style().hair()});
        addSpot(column, {shown().samples[sample].name + '\n' + measure.title + ": median " + formatNumber(middle) +
                         (measure.usual ? "\nThe grey band is usual for whole cells." : "")});
    }

    void drawLimit(Sketch& sketch, const Plot& plot, int marker, const QString& verdict) {
        const ShownMeasure& measure = shown().measures[marker / 2];
        const bool upper = marker % 2 == 1;
        const Limits limits = limitsOf(marker / 2);
        const double value = upper ? limits.high : limits.low;
        const bool isSet = upper ? std::isfinite(value) : value > 0;
        const QRectF& box = plot.box();
        const double edge = upper ? box.top() : box.bottom();
        const double y = isSet ? std::clamp(plot.at(0, value).y(), box.top(), box.bottom()) : edge;
        if (y != edge) {
            sketch.fill(QRectF(QPointF(box.left(), edge), QPointF(box.right(), y)), faded(style().contrast(), 0.13));
            sketch.line({box.left(), y}, {box.right(), y},
                        {style().contrast(), 1.4 * style().hair(), Stroke::Pattern::Dashed});
        }
        if (style().onScreen) {
            const double em = style().em;
            const QPointF grip(box.right() - 0.3 * em, y);
            drawHandle(sketch, style(), grip, Qt::Vertical);
            const QString limit =
                QString(upper ? "Upper limit: " : "Lower limit: ") + (isSet ? formatNumber(value) : "none");
            addSpot({grip - QPointF(0.9 * em, em), QSizeF(1.8 * em, 2 * em)},
                    {.text = measure.title + '\n' + limit + "\nCells: " + verdict,
                     .marker = marker,
                     .markerMoves = Qt::Vertical});
        }
    }

    std::vector<Plot> plots_;
    std::map<std::string_view, Limits> moved_;
};

} // namespace

View* newViewOf(ViewTag<ViewKind::Quality>) { return newView<QualityView>(); }

} // namespace veloscope
