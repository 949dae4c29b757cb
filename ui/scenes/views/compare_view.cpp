#include "ui/model/content/numbers.h"
#include "ui/model/content/views/compare_recipe.h"
#include "ui/scenes/parts/lanes.h"
#include "ui/scenes/parts/view.h"

#include <algorithm>

namespace veloscope {
namespace {

constexpr double discoveryLevel = 0.05;

/// A lane for each difference: the replicates on the left, the effect with its interval on the right.
class CompareView final : public View {
    using Differences = std::span<const GroupDifference>;

    [[nodiscard]] const StudyDesign& design() const { return content().of<CompareContent>()->comparison->design; }
    [[nodiscard]] const ReplicateFigures& figuresOf(const GroupDifference& difference) const {
        return shownMeasure(content()).items[difference.item];
    }
    [[nodiscard]] bool showsGenes() const { return shownMeasure(content()).measure >= Measure::HalfLife; }
    [[nodiscard]] QColor colourOf(int group) const {
        return group == design().reference ? style().tone(0.55)
                                           : QColor(categoryColour(group + (group < design().reference ? 1 : 0)));
    }

    void draw(Sketch& sketch, QRectF area) override {
        const ComparedMeasure& compared = shownMeasure(content());
        const MeasureText& text = textOf(compared.measure);
        const double em = style().em;
        const auto room = static_cast<std::size_t>(std::max(1.0, (area.height() - 7 * em) / (1.5 * em)));
        const Differences shown = Differences(compared.differences).first(std::min(room, compared.differences.size()));
        drawHeading(sketch, style(), area, toQt(text.label), remarkOn(compared, shown.size()));
        drawKey(sketch, area);
        area.setHeight(std::min(area.height(), (4 + 5.0 * static_cast<double>(shown.size())) * em));

        QStringList names;
        std::vector<double> values;
        std::vector<double> effects{0};
        for (const GroupDifference& difference : shown) {
            const ReplicateFigures& figures = figuresOf(difference);
            names << toQt(figures.item +
                          (design().contrasts.size() > 1 ? ", " + design().groups[difference.group] : ""));
            values.insert(values.end(), figures.values.begin(), figures.values.end());
            effects.insert(effects.end(), {difference.effect, difference.low, difference.high});
        }
        const bool tested =
            std::ranges::any_of(shown, [](const GroupDifference& each) { return std::isfinite(each.qValue); });
        const double qRoom = tested ? sketch.width("q = 8×10⁻⁸⁸", {style().ink, style().smallSize()}) + 0.5 * em : 0;
        const double cut = area.left() + 0.58 * (area.width() - qRoom);
        const Lanes replicates(sketch, style(), QRectF(area.topLeft(), QPointF(cut, area.bottom())),
                               axisOver(toQt(text.unit), values), names, {.crowdedTitle = {}, .italic = showsGenes()});
        const Lanes differences(sketch, style(),
                                QRectF(QPointF(cut, area.top()), area.bottomRight() - QPointF(qRoom, 0)),
                                axisOver(tested ? "Difference (95%)" : "Difference, untested", effects),
                                QStringList(names.size(), QString()), {});
        const double zero = differences.at(0, 0).x();
        sketch.line({zero, differences.box().top()}, {zero, differences.box().bottom()},
                    {style().tone(0.4), style().hair(), Stroke::Pattern::Dashed});
        for (int lane = 0; lane < std::ssize(shown); ++lane) {
            drawReplicates(sketch, replicates, lane, shown[lane]);
            drawDifference(sketch, differences, lane, shown[lane]);
            addSpot(QRectF(QPointF(area.left(), replicates.band(lane).top()), QSizeF(area.width(), replicates.pitch())),
                    {.text = describeDifference(shown[lane]), .gene = geneOf(shown[lane])});
        }
    }

    static Axis axisOver(const QString& title, std::vector<double> values) {
        std::erase_if(values, [](double value) { return !std::isfinite(value); });
        const auto [low, high] = std::ranges::minmax(values);
        return paddedAxis(title, low, high);
    }

    static QString remarkOn(const ComparedMeasure& compared, std::size_t shown) {
        const auto all = std::ssize(compared.differences);
        const auto found = std::ranges::count_if(
            compared.differences, [](const GroupDifference& each) { return each.qValue <= discoveryLevel; });
        if (shown == compared.differences.size()) {
            return {};
        }
        return QString("the first %1 of %2").arg(shown).arg(formatCount(all)) +
               (std::isnan(compared.differences[0].qValue) ? "" : "; " + formatCount(found) + " with q ≤ 0.05");
    }

    void drawKey(Sketch& sketch, QRectF& area) {
        if (style().legend) {
            Legend legend(sketch, style());
            for (int group = 0; group < std::ssize(design().groups); ++group) {
                legend.add({LegendEntry::Glyph::Dot, toQt(design().groups[group]), colourOf(group)});
            }
            legend.drawBelow(area);
        }
    }

    void drawReplicates(Sketch& sketch, const Lanes& lanes, int lane, const GroupDifference& difference) {
        const GroupContrast& contrast = *std::ranges::find(design().contrasts, difference.group, &GroupContrast::group);
        const std::vector<double>& values = figuresOf(difference).values;
        const auto placeOf = [&](int unit) {
            return lanes.at(lane + (design().units[unit].group == difference.group ? 0.17 : -0.17), values[unit]);
        };
        if (lane > 0) {
            sketch.line(lanes.band(lane).topLeft(), lanes.band(lane).topRight(), {style().tone(0.1), style().hair()});
        }
        for (std::size_t pair = 0; contrast.paired && pair < contrast.units.size(); ++pair) {
            if (std::isfinite(values[contrast.units[pair]] + values[contrast.references[pair]])) {
                sketch.line(placeOf(contrast.units[pair]), placeOf(contrast.references[pair]),
                            {style().tone(0.3), style().hair()});
            }
        }
        const double radius = std::min(0.3 * style().em, 0.16 * lanes.pitch());
        for (const std::vector<int>* units : {&contrast.references, &contrast.units}) {
            for (const int unit : *units) {
                if (std::isfinite(values[unit])) {
                    sketch.disc(placeOf(unit), radius, faded(colourOf(design().units[unit].group), 0.85));
                    const QString name = toQt(design().units[unit].replicate + ' ' + '(' +
                                              design().groups[design().units[unit].group] + ')');
                    addSpot(QRectF(placeOf(unit) - QPointF(radius, radius), QSizeF(2 * radius, 2 * radius)),
                            {.text = name.trimmed() + '\n' + formatNumber(values[unit]) + '\n' +
                                     counted(std::ssize(design().units[unit].cells), "cell"),
                             .gene = geneOf(difference)});
                }
            }
        }
    }

    void drawDifference(Sketch& sketch, const Lanes& lanes, int lane, const GroupDifference& difference) {
        const bool found = difference.qValue <= discoveryLevel;
        const QColor colour = found ? style().ink : style().tone(0.55);
        if (std::isfinite(difference.qValue)) {
            sketch.line(lanes.at(lane, difference.low), lanes.at(lane, difference.high),
                        {colour, 1.5 * style().hair()});
            sketch.text({lanes.box().right() + 0.6 * style().em, lanes.at(lane, 0).y()},
                        "q = " + formatNumber(difference.qValue, difference.qValue < 1e-3 ? 1 : 2),
                        {found ? style().ink : style().muted(), style().smallSize()});
        }
        sketch.disc(lanes.at(lane, difference.effect), 0.26 * style().em, colour);
    }

    [[nodiscard]] QString geneOf(const GroupDifference& difference) const {
        return showsGenes() ? toQt(figuresOf(difference).item) : QString();
    }

    [[nodiscard]] QString describeDifference(const GroupDifference& difference) const {
        QStringList lines{toQt(figuresOf(difference).item),
                          toQt(design().groups[difference.group] + " less " + design().groups[design().reference]) +
                              ": " + formatNumber(difference.effect)};
        if (std::isfinite(difference.qValue)) {
            lines << "95%: " + formatNumber(difference.low) + " to " + formatNumber(difference.high)
                  << "p = " + formatNumber(difference.pValue, 2) + ", q = " + formatNumber(difference.qValue, 2);
        }
        return lines.join('\n');
    }
};

} // namespace

View* newViewOf(ViewTag<ViewKind::Compare>) { return newView<CompareView>(); }

} // namespace veloscope
