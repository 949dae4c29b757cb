#include "ui/model/content/wording.h"

#include "ui/model/content/numbers.h"

#include <algorithm>

namespace veloscope {
namespace {

struct ColumnWording {
    std::string_view name;
    std::string_view title;
    const char* meaning;
};

constexpr std::array<ColumnWording, 5> columnWordings{{
    {"latent_time", "Latent time",
     "How far each cell has come along the arrows: 0 where the cells start, 1 where they end. It is an order, not "
     "hours."},
    {"shared_time", "Shared time", "The time on which the genes' own clocks agree best. Its unit is arbitrary."},
    {"direction_certainty", "Certainty of direction",
     "How sure each cell's arrow is, from 0 (it could point anywhere) to 1."},
    {"local_trust", "Evidence for direction",
     "Where unspliced RNA runs ahead of spliced RNA. A region has less evidence than all cells together, and cells "
     "at rest show none."},
    {"leiden", "Leiden cluster", "Clusters that Veloscope found, as the file had no labels."},
}};

const ColumnWording* wordingOf(std::string_view column) {
    const auto* found = std::ranges::find(columnWordings, column, &ColumnWording::name);
    return found == columnWordings.end() ? nullptr : found;
}

} // namespace

const HittingQuantity* quantityOf(ColourBy colourBy) {
    const auto* found = std::ranges::find(hittingQuantities, colourBy, &HittingQuantity::colourBy);
    return found == hittingQuantities.end() ? nullptr : found;
}

bool fitsAverages(const Analysis& analysis) { return analysis.settings.preprocess.mode != Preprocessing::None; }

QString describeFit(const GeneFit& fit, bool toAverages) {
    QStringList lines{toQt(statusReason(fit.status))};
    if (!fit.hasCurve()) {
        return lines[0];
    }
    if (fit.ambiguous) {
        lines << "Ambiguous: switching on and switching off fit about equally well.";
    }
    for (const Rate& rate : geneRates) {
        if (rate.interval != &GeneFit::switchTime || fit.curve.stage == Stage::Switch) {
            lines << rate.name + (": " + formatInterval(fit.*rate.interval));
        }
    }
    if (toAverages) {
        lines << "On counts, γ/β runs high and intervals are too narrow.";
    }
    return lines.join('\n');
}

bool isResultColumn(std::string_view name) { return wordingOf(name) != nullptr; }

std::string columnTitle(std::string_view name) {
    const ColumnWording* wording = wordingOf(name);
    return std::string(wording != nullptr ? wording->title : name == "true_time" ? "True time" : name);
}

QString colouringTitle(const ViewState& view) {
    const QString gene = view.genes.empty() ? "Gene" : toQt(view.genes[0]);
    switch (view.colourBy) {
    case ColourBy::Clusters:
        return "Clusters";
    case ColourBy::Column:
        return toQt(columnTitle(view.column));
    case ColourBy::Spliced:
        return gene + " spliced";
    case ColourBy::Unspliced:
        return gene + " unspliced";
    case ColourBy::Velocity:
        return gene + " velocity";
    case ColourBy::TabooGap:
        return "Gap between the two fates";
    default:
        return quantityOf(view.colourBy)->name;
    }
}

QString colouringMeaning(const ViewState& view) {
    if (const HittingQuantity* quantity = quantityOf(view.colourBy)) {
        return quantity->meaning;
    }
    if (const ColumnWording* wording = wordingOf(view.column); wording && view.colourBy == ColourBy::Column) {
        return wording->meaning;
    }
    if (view.colourBy == ColourBy::Velocity) {
        return "Above 0 the gene's spliced RNA is rising in a cell; below 0 it is falling.";
    }
    return "The arrows show where the cells are heading. Right-click a cluster for the genes that drive it.";
}

} // namespace veloscope
