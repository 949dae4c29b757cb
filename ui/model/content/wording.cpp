#include "ui/model/content/wording.h"

#include "core/lineage/rates/rates.h"
#include "ui/model/content/numbers.h"

#include <algorithm>

namespace veloscope {

const HittingQuantity* quantityOf(ColourBy colourBy) {
    const auto found = std::ranges::find(hittingQuantities, colourBy, &HittingQuantity::colourBy);
    return found == hittingQuantities.end() ? nullptr : &*found;
}

ColourBy hittingQuantity(const ViewState& view) {
    const bool other = view.colourBy == ColourBy::ReachProbability || view.colourBy == ColourBy::ExitTime;
    return other ? view.colourBy : ColourBy::ConditionalTime;
}

const GeneWording& geneWording(const Analysis& analysis) {
    constexpr const char* phase = "Above the dashed line it is rising; below, falling.";
    constexpr const char* ownTime =
        "Unspliced RNA should rise and fall before spliced RNA. Each gene has its own time here.";
    constexpr std::span<const Rate> perGene = std::span(geneRates).subspan(1);
    static const std::array<GeneWording, 4> wordings{{
        {geneRates,
         {0, 3},
         "",
         "Shared time",
         "Unspliced RNA should move first; the gap from the dashed line to spliced RNA is the lag.",
         phase},
        {perGene,
         {},
         "No lineage has evidence of a direction, so the rates and the way along this curve are unknown.",
         "Place on the gene's curve",
         "This axis is no time: without evidence, the cells are only sorted by this gene.",
         ""},
        {perGene,
         {1, 2, 3, 4},
         "On counts, γ/β runs high and intervals are too narrow.",
         "Gene time (1/β)",
         ownTime,
         phase,
         "Nominal 95% interval",
         "Not in this older project"},
        {perGene, {1, 2, 3, 4}, "", "Gene time (1/β)", ownTime, phase, "95% interval", "Found only in counts"},
    }};
    return wordings[analysis.hasHalfLives() ? 0 : analysis.lineages ? 1 : analysis.isOfCounts() ? 2 : 3];
}

const Rate& shownRate(const Project& project) {
    const std::span<const Rate> offered = geneWording(project.analysis).offered;
    const auto found = std::ranges::find(offered, project.view.rate, &Rate::key);
    return found == offered.end() ? offered.front() : *found;
}

QString timeUnit(const Analysis& analysis) {
    if (!analysis.clock || !analysis.clock->ofLineages) {
        return {};
    }
    return analysis.clock->inHours                                             ? " (h)"
           : std::ranges::any_of(analysis.trajectory().routes, &Route::closed) ? " (cycle = 1)"
                                                                               : " (lineage = 1)";
}

QString howToGiveDirection(const Analysis& analysis) {
    return analysis.lineages ? "Here none has one. Right-click the cluster where the cells start, or draw a lineage."
                             : "These data have no lineages.";
}

QString trendTimeTitle(const Analysis& analysis) {
    return (analysis.trajectory().anyGiven() ? "Pseudotime" : "Shared time") + timeUnit(analysis);
}

QString titleOf(const Rate& rate, const Analysis& analysis) {
    return rate.axisTitle + (rate.interval == &GeneRates::halfLife ? timeUnit(analysis) : "");
}

GeneSummary summaryOf(const Analysis& analysis, const GeneFit& fit, const LagFit* lag) {
    const GeneRates rates = ratesOf(analysis, fit, lag);
    if (analysis.lacksVelocity()) {
        const bool changes = fit.explained > 0;
        return {rates,
                changes ? fit.explained : NAN,
                changes ? 0 : 1,
                {},
                changes ? "It changes along the lineages." : "",
                changes,
                changes ? fit.explained : NAN};
    }
    if (lag != nullptr) {
        const bool good = lag->status == LagStatus::Ok;
        const double explained = lag->changes() ? lag->explained : NAN;
        const auto sureness = [](const Interval& rate) { return std::fmax(rate.low / rate.high, 0); };
        return {rates,
                explained,
                good ? 0 : 5 - static_cast<int>(lag->status),
                toQt(textOf(lag->status).label),
                toQt(textOf(lag->status).reason),
                good,
                explained + (good ? 1 + sureness(rates.halfLife) + sureness(rates.steadyRatio) : 0)};
    }
    if (fit.ok() && fit.ambiguous) {
        return {rates, fit.explained,    1, "ambiguous", "Switching on and switching off fit about equally well.",
                true,  fit.explained + 1};
    }
    const double explained = fit.hasCurve() ? fit.explained : NAN;
    return {rates,
            explained,
            fit.status == FitStatus::NotAnalysed ? -1 : 2 * static_cast<int>(fit.status),
            toQt(statusLabel(fit.status)),
            toQt(statusReason(fit.status)),
            fit.ok(),
            explained + (fit.ok() ? 1 : 0)};
}

QString describeGene(const GeneSummary& gene, const Analysis& analysis) {
    if (std::isnan(gene.explained) || analysis.lacksVelocity()) {
        return gene.reason;
    }
    QString text = gene.reason;
    for (const int place : geneWording(analysis).described) {
        const Rate& rate = geneRates.at(place);
        if (rate.interval != &GeneRates::switchTime || std::isfinite(gene.rates.switchTime.value)) {
            text += '\n' + (place == 0 ? titleOf(rate, analysis) : rate.name) + ": " +
                    formatInterval(gene.rates.*rate.interval);
        }
    }
    return (text + '\n' + geneWording(analysis).caveat).trimmed();
}

std::string columnTitle(std::string_view name) {
    const CellResult* result = cellResultNamed(name);
    return std::string(result != nullptr ? result->title : name == "true_time" ? "True time" : name);
}

QString colouringTitle(const ViewState& view, const Analysis& analysis) {
    const QString gene = view.genes.empty() ? "Gene" : toQt(view.genes[0]);
    switch (view.colourBy) {
    case ColourBy::Clusters:
        return "Clusters";
    case ColourBy::Column:
        return toQt(columnTitle(view.column));
    case ColourBy::Spliced:
        return analysis.lacksVelocity() ? gene : gene + " spliced";
    case ColourBy::Unspliced:
        return gene + " unspliced";
    case ColourBy::Velocity:
        return gene + " velocity";
    case ColourBy::Fate:
        return view.fate.empty() ? "One fate" : "Fate: " + toQt(view.fate);
    case ColourBy::Fates:
        return "All fates";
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
    if (const CellResult* result = cellResultNamed(view.column);
        result != nullptr && view.colourBy == ColourBy::Column) {
        return toQt(result->meaning);
    }
    if (view.colourBy == ColourBy::Fate || view.colourBy == ColourBy::Fates) {
        return view.colourBy == ColourBy::Fate
                   ? "The share of the walks from each cell that end in this fate."
                   : "The hue is each cell's likeliest fate. The paler it is, the more open the choice.";
    }
    if (view.colourBy == ColourBy::Velocity) {
        return "Above 0 the gene's spliced RNA is rising in a cell; below 0 it is falling.";
    }
    return "Right-click a cluster for its genes, or to make it a start, an end or a target.";
}

} // namespace veloscope
