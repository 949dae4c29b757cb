#include "ui/model/content/colouring.h"

#include "core/data/statistics.h"
#include "core/project/cell_sets.h"
#include "ui/model/content/fate_content.h"
#include "ui/model/content/gene_content.h"
#include "ui/model/content/wording.h"

#include <QColor>

#include <algorithm>
#include <array>
#include <cmath>

namespace veloscope {
namespace {

constexpr Rgb absentColour = 0xaeb3bb;
constexpr Rgb hardlyColour = 0x8a6848;

CellResult::Scale scaleOf(const Column& column) {
    const CellResult* result = cellResultNamed(column.name);
    return result != nullptr ? result->scale : CellResult::Scale::Own;
}

Rgb fileColour(const Column& column, int category) {
    if (column.colours.size() == column.categories.size()) {
        QString name = QString::fromStdString(column.colours[category]).remove(QStringLiteral("tab:"));
        // Matplotlib writes the opacity last, where Qt expects it first.
        if (name.startsWith('#')) {
            name.truncate(7);
        }
        if (const QColor colour(name); colour.isValid()) {
            return colour.rgb() & 0xffffffU;
        }
    }
    return categoryColour(category);
}

/// Gives a swatch to the cells that `belongs` picks, if there are any.
template <class Test> void addSwatch(Colouring& colouring, Swatch swatch, const Test& belongs) {
    const int shade = Colouring::scaleSteps + static_cast<int>(colouring.swatches.size());
    for (int cell = 0; cell < std::ssize(colouring.shades); ++cell) {
        if (colouring.shades[cell] < 0 && belongs(cell)) {
            colouring.shades[cell] = shade;
            ++swatch.cells;
        }
    }
    if (swatch.cells > 0) {
        colouring.swatches.push_back(std::move(swatch));
    }
}

void addRemainder(Colouring& colouring, std::string label, Rgb colour = absentColour) {
    addSwatch(colouring, {std::move(label), colour, Swatch::Role::State}, [](int) { return true; });
}

Colouring unshaded(std::string title, std::size_t cells) {
    Colouring result;
    result.title = std::move(title);
    result.shades.assign(cells, -1);
    return result;
}

/// Cells whose value is not finite stay without a shade.
Colouring onScale(std::string title, std::vector<float> values, const ValueRange& range,
                  Colouring::Scale scale = Colouring::Scale::Sequential) {
    Colouring result = unshaded(std::move(title), values.size());
    for (std::size_t cell = 0; cell < values.size(); ++cell) {
        if (std::isfinite(values[cell])) {
            const double share = std::clamp((values[cell] - range.low) / (range.high - range.low), 0.0, 1.0);
            result.shades[cell] = static_cast<int>(std::lround(share * (Colouring::scaleSteps - 1)));
            result.scale = scale;
        }
    }
    result.range = range;
    result.values = std::move(values);
    return result;
}

Colouring byValues(std::string title, std::vector<float> values, bool aroundZero) {
    ValueRange range = robustRange(values, false);
    if (aroundZero) {
        range.high = std::max(std::abs(range.low), std::abs(range.high));
        range.low = -range.high;
        range.valuesBelow = std::ranges::any_of(values, [&](float value) { return value < range.low; });
        range.valuesAbove = std::ranges::any_of(values, [&](float value) { return value > range.high; });
    }
    Colouring result = onScale(std::move(title), std::move(values), range,
                               aroundZero ? Colouring::Scale::Diverging : Colouring::Scale::Sequential);
    addRemainder(result, "No value");
    return result;
}

Colouring byCategories(const Column& column) {
    Colouring result = unshaded(columnTitle(column.name), column.codes.size());
    for (int i = 0; i < std::ssize(column.categories); ++i) {
        result.swatches.push_back({column.categories[i], fileColour(column, i)});
    }
    for (std::size_t cell = 0; cell < column.codes.size(); ++cell) {
        if (const int code = column.codes[cell]; code >= 0) {
            result.shades[cell] = Colouring::scaleSteps + code;
            ++result.swatches[code].cells;
        }
    }
    const CellResult* computed = cellResultNamed(column.name);
    addRemainder(result, std::string((computed != nullptr ? *computed : CellResult()).missing));
    return result;
}

/// Levels are no clusters, so the clusters keep their names on the embedding and the best level comes first.
Colouring byEvidence(const Column& levels) {
    Colouring result = unshaded(columnTitle(levels.name), levels.codes.size());
    for (const auto& [level, label] :
         {std::pair(TrustLevel::Good, "Good evidence"), std::pair(TrustLevel::Weak, "Weak evidence"),
          std::pair(TrustLevel::None, "No evidence")}) {
        const int code = static_cast<int>(level);
        addSwatch(result, {label, fileColour(levels, code), Swatch::Role::State},
                  [&](int cell) { return levels.codes[cell] == code; });
    }
    return result;
}

std::optional<Colouring> byGene(const GeneContent& gene, ColourBy what) {
    if (what == ColourBy::Velocity) {
        if (gene.velocities.empty()) {
            Colouring result = unshaded(gene.name + " velocity", gene.spliced.size());
            addRemainder(result, "No velocity");
            return result;
        }
        return byValues(gene.name + " velocity", gene.velocities, true);
    }
    return what == ColourBy::Spliced ? byValues(gene.name + (gene.hasUnspliced ? " spliced" : ""), gene.spliced, false)
                                     : byValues(gene.name + " unspliced", gene.unspliced, false);
}

/// Over at most three decades; zeros take the lowest colour. Values below 0 leave the scale as it is.
void makeLogarithmic(Colouring& colouring) {
    auto logs = mapped<float>(colouring.values, [](float value) { return std::log10(value); });
    if (colouring.scale != Colouring::Scale::Sequential ||
        std::ranges::any_of(colouring.values, [](float value) { return value < 0; }) ||
        std::ranges::none_of(logs, [](float value) { return std::isfinite(value); })) {
        return;
    }
    const ValueRange range = robustRange(logs, false);
    const double low = std::max(range.low, range.high - 3);
    for (std::size_t cell = 0; cell < logs.size(); ++cell) {
        if (colouring.shades[cell] < Colouring::scaleSteps) {
            const double share = std::clamp((logs[cell] - low) / (range.high - low), 0.0, 1.0);
            colouring.shades[cell] = static_cast<int>(std::lround(share * (Colouring::scaleSteps - 1)));
        }
    }
    colouring.range = {std::pow(10, low), std::pow(10, range.high),
                       std::ranges::any_of(logs, [&](float value) { return value < low; }), range.valuesAbove};
    colouring.logarithmic = true;
    colouring.title += " (log)";
}

std::optional<Colouring> askedColouring(const Content& content) {
    const ViewState& view = content.project.view;
    switch (view.colourBy) {
    case ColourBy::Clusters:
        return {};
    case ColourBy::Column:
        if (const std::optional<Column> column = cellColumn(content.project.analysis, view.column)) {
            return scaleOf(*column) == CellResult::Scale::Evidence && content.project.analysis.field
                       ? byEvidence(*column)
                       : colourByColumn(*column);
        }
        return {};
    case ColourBy::Spliced:
    case ColourBy::Unspliced:
    case ColourBy::Velocity:
        return content.genes.empty() ? std::nullopt : byGene(*content.genes[0], view.colourBy);
    case ColourBy::Fate:
    case ColourBy::Fates:
        if (const auto& fates = content.project.analysis.fates; fates && !fates->ends.empty()) {
            return view.colourBy == ColourBy::Fate ? colourByFate(*fates, chosenEnd(content.project))
                                                   : colourByFates(*fates, *content.key);
        }
        return {};
    case ColourBy::TabooGap:
        if (content.suggestion && !content.suggestion->cells.empty() &&
            content.suggestion->gap.size() == content.drawOrder->size()) {
            const std::vector<double>& gap = content.suggestion->gap;
            return byValues("Steps to the target minus steps to other fates", {gap.begin(), gap.end()}, true);
        }
        return {};
    default:
        return content.hitting
                   ? std::optional(colourByHitting(*content.hitting, view.colourBy, !content.avoided.empty()))
                   : std::nullopt;
    }
}

} // namespace

ValueRange robustRange(std::span<const float> values, bool fenceTail) {
    constexpr std::size_t sampleSize = 20'000;
    const std::size_t stride = (values.size() / sampleSize) | 1U;
    std::vector<double> sample;
    double least = HUGE_VAL;
    double most = -HUGE_VAL;
    std::size_t skip = 0;
    for (const float value : values) {
        if (std::isfinite(value)) {
            least = std::min<double>(least, value);
            most = std::max<double>(most, value);
            if (skip-- == 0) {
                sample.push_back(value);
                skip = stride - 1;
            }
        }
    }
    if (sample.empty()) {
        return {};
    }
    double low = quantile(sample, 0.01);
    double high = quantile(sample, 0.99);
    if (fenceTail) {
        const double upper = quantile(sample, 0.75);
        const double spread = upper - quantile(sample, 0.25);
        high = spread > 0 ? std::min(high, upper + 3 * spread) : high;
    }
    // An end that is nearly the extreme may as well be it.
    const double slack = high > low ? 0.1 * (high - low) : HUGE_VAL;
    low = low - least <= slack ? least : low;
    high = most - high <= slack ? most : high;
    if (!(high > low)) {
        high = low + std::max(1.0, std::abs(low));
    }
    return {low, high, least<low, most> high};
}

CellSet Colouring::cellsOf(int swatch) const {
    return indicesWhere(shades.size(), [&](int cell) { return swatchOf(cell) == swatch; });
}

Rgb categoryColour(int index) {
    // Okabe and Ito's colours, then Tol's; later rounds are lighter and darker.
    constexpr std::array<Rgb, 12> base{0x56b4e9, 0xe69f00, 0x009e73, 0xcc79a7, 0x0072b2, 0xd55e00,
                                       0xddcc77, 0xaa4499, 0x99ddcc, 0x999933, 0xffaabb, 0x7766cc};
    constexpr std::array<std::pair<double, double>, 4> mixes{{{0, 0}, {0, 0.35}, {255, 0.45}, {128, 0.55}}};
    const auto [grey, share] = mixes[index / base.size() % mixes.size()];
    Rgb result = 0;
    for (const unsigned shift : {0U, 8U, 16U}) {
        const double channel = (base[index % base.size()] >> shift) & 0xffU;
        result |= static_cast<Rgb>(std::lround(channel + share * (grey - channel))) << shift;
    }
    return result;
}

Colouring colourByColumn(const Column& column) {
    if (!column.isNumeric()) {
        return byCategories(column);
    }
    if (column.kind == Column::Kind::Boolean) {
        Column flags;
        flags.name = column.name;
        flags.categories = {column.name + ": no", column.name + ": yes"};
        flags.codes = mapped<std::int32_t>(
            column.numbers, [&](double value) { return std::isnan(value) ? -1 : static_cast<int>(value != 0); });
        return byCategories(flags);
    }
    std::vector<float> values(column.numbers.begin(), column.numbers.end());
    if (scaleOf(column) == CellResult::Scale::Share) {
        return colourByShares(columnTitle(column.name), std::move(values), "No value");
    }
    return byValues(columnTitle(column.name), std::move(values), false);
}

Colouring colourByShares(std::string title, std::vector<float> values, std::string without) {
    Colouring result = onScale(std::move(title), std::move(values), {});
    addRemainder(result, std::move(without));
    return result;
}

Colouring colourByHitting(const HittingTimes& times, ColourBy quantity, bool avoidsOtherFates) {
    const bool probability = quantity == ColourBy::ReachProbability;
    const bool exit = quantity == ColourBy::ExitTime;
    const std::vector<double>& source = probability ? times.reachProbability
                                        : exit      ? times.exitTime
                                                    : times.conditionalTime;
    // A time to either set means something even for a cell that misses the target.
    std::vector<float> values(source.begin(), source.end());
    for (std::size_t cell = 0; cell < values.size(); ++cell) {
        const Reach reach = times.reach[cell];
        if (reach == Reach::Target || reach == Reach::Taboo || (reach != Reach::Reaches && !exit)) {
            values[cell] = NAN;
        }
    }
    const bool anyTaboo = std::ranges::find(times.reach, Reach::Taboo) != times.reach.end();
    const ValueRange range = probability ? ValueRange{} : robustRange(values, true);
    std::string title = quantityOf(exit && !anyTaboo ? ColourBy::ConditionalTime : quantity)->name;
    if (avoidsOtherFates) {
        title = probability ? "Chance of the target before another fate"
                : exit      ? "Steps to the target or another fate"
                            : "Steps to the target, avoiding other fates";
    }
    Colouring result = onScale(std::move(title), std::move(values), range);
    const auto is = [&](Reach reach) { return [&times, reach](int cell) { return times.reach[cell] == reach; }; };
    addSwatch(result, {"Target", targetColour, Swatch::Role::Target}, is(Reach::Target));
    addSwatch(result, {"Taboo", tabooColour, Swatch::Role::Taboo}, is(Reach::Taboo));
    addSwatch(result, {"Cannot reach", absentColour, Swatch::Role::State}, is(Reach::Never));
    addSwatch(result, {"Hardly ever", hardlyColour, Swatch::Role::State}, is(Reach::Hardly));
    addRemainder(result, "May never arrive", 0x5f6b7a);
    return result;
}

std::string titleOfSet(const Project& project, const std::string& role, const CellSet& cells) {
    const std::vector<NamedSet>& saved = project.selections.saved;
    if (const auto found = std::ranges::find(saved, cells, &NamedSet::cells); found != saved.end()) {
        return found->name == role ? role : role + ": " + found->name;
    }
    const Column* clusters = clustersOf(project.analysis);
    const int code = clusters != nullptr && !cells.empty() ? clusters->codes[cells.front()] : -1;
    return code >= 0 && cellsInCategory(*clusters, code) == cells ? role + ": " + clusters->categories[code] : role;
}

std::shared_ptr<const Colouring> chooseColouring(const Content& content) {
    if (std::optional<Colouring> asked = askedColouring(content)) {
        if (content.project.view.logScale && allowsLogScale(content.project.view.colourBy)) {
            makeLogarithmic(*asked);
        }
        return std::make_shared<const Colouring>(std::move(*asked));
    }
    if (content.clusters) {
        return content.clusters;
    }
    Colouring plain = unshaded("", content.drawOrder->size());
    addRemainder(plain, "Cells", categoryColour(0));
    return std::make_shared<const Colouring>(std::move(plain));
}

} // namespace veloscope
