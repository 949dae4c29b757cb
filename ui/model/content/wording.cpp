#include "ui/model/content/wording.h"

#include "core/pipeline/own_clusters.h"
#include "ui/model/content/numbers.h"

#include <algorithm>

namespace veloscope {
namespace {

struct ColumnWording {
    std::string_view name;
    std::string_view title;
    const char* meaning;
};

constexpr std::array<ColumnWording, 9> columnWordings{{
    {"latent_time", "Latent time",
     "How far each cell has come along the arrows: 0 where the cells start, 1 where they end. It is an order, not "
     "hours."},
    {"shared_time", "Shared time",
     "The one time that all genes share. Unlike latent time it measures how long each stretch takes, and cells without "
     "evidence of a direction have none."},
    {"segment", "Segment", "The stretches without a fork that the lineages are made of."},
    {"cycle_phase", "Phase of the cycle",
     "How far round the cycle each cell has come, from 0 to 2π. Where it starts is arbitrary."},
    {"term_states_fwd", "Ends", "The cells in which each lineage ends."},
    {"commitment", "Commitment", "How decided each cell's fate is: 0 if all are equally likely, 1 if one is certain."},
    {"direction_certainty", "Certainty of direction",
     "How sure each cell's arrow is, from 0 (it could point anywhere) to 1."},
    {"local_trust", "Evidence for direction",
     "Where unspliced RNA runs ahead of spliced RNA. Cells at rest show no such lead. Point at a cell for the reason."},
    {"leiden", "Leiden cluster", "Clusters that Veloscope found."},
}};

const ColumnWording* wordingOf(std::string_view column) {
    const auto found = std::ranges::find(columnWordings, column, &ColumnWording::name);
    return found == columnWordings.end() ? nullptr : &*found;
}

} // namespace

const HittingQuantity* quantityOf(ColourBy colourBy) {
    const auto found = std::ranges::find(hittingQuantities, colourBy, &HittingQuantity::colourBy);
    return found == hittingQuantities.end() ? nullptr : &*found;
}

const Rate& shownRate(const Project& project) {
    const auto first = geneRates.begin() + (project.analysis.hasCourses() ? 0 : 1);
    const auto found = std::ranges::find(first, geneRates.end(), project.view.rate, &Rate::key);
    return found == geneRates.end() ? *first : *found;
}

QString timeUnit(const Analysis& analysis) {
    if (!analysis.clock || !analysis.clock->ofLineages) {
        return {};
    }
    const std::vector<Route> routes = routesOf(*analysis.lineages);
    return analysis.clock->inHours ? "h" : !routes.empty() && routes.front().closed ? "cycle = 1" : "lineage = 1";
}

QString withTimeUnit(const QString& title, const Analysis& analysis) {
    const QString unit = timeUnit(analysis);
    return unit.isEmpty() ? title : title + " (" + unit + ')';
}

GeneSummary summaryOf(const Analysis& analysis, const GeneFit& fit, const LagFit* lag) {
    const GeneRates rates = ratesOf(analysis, fit, lag);
    if (lag != nullptr) {
        const int rank = lag->status == LagStatus::Ok ? 0 : 5 - static_cast<int>(lag->status);
        return {rates, lag->changes() ? lag->explained : NAN, rank, toQt(textOf(lag->status).label),
                toQt(textOf(lag->status).reason)};
    }
    GeneSummary summary{rates, fit.hasCurve() ? fit.explained : NAN,
                        fit.status == FitStatus::NotAnalysed ? -1 : 2 * static_cast<int>(fit.status),
                        toQt(statusLabel(fit.status)), toQt(statusReason(fit.status))};
    if (fit.ok() && fit.ambiguous) {
        summary = {rates, fit.explained, 1, "ambiguous", "Switching on and switching off fit about equally well."};
    }
    return summary;
}

QString describeGene(const GeneSummary& gene, const Analysis& analysis) {
    QStringList lines{gene.reason};
    if (std::isnan(gene.explained)) {
        return lines[0];
    }
    if (analysis.hasCourses()) {
        lines << withTimeUnit("Half-life", analysis) + ": " + formatInterval(gene.rates.halfLife)
              << "Steady ratio (u/s): " + formatInterval(gene.rates.steadyRatio);
    } else if (analysis.lineages) {
        lines << "No lineage has evidence of a direction, so the rates and the way along this curve are unknown.";
    } else {
        for (const Rate& rate : std::span(geneRates).subspan(1)) {
            if (rate.interval != &GeneRates::switchTime || std::isfinite(gene.rates.switchTime.value)) {
                lines << rate.name + (": " + formatInterval(gene.rates.*rate.interval));
            }
        }
        if (analysis.isOfCounts()) {
            lines << "On counts, γ/β runs high and intervals are too narrow.";
        }
    }
    return lines.join('\n');
}

bool isResultColumn(std::string_view name) { return wordingOf(name) != nullptr; }

std::string columnTitle(std::string_view name) {
    const ColumnWording* wording = wordingOf(name);
    return std::string(wording != nullptr       ? wording->title
                       : name == "true_time"    ? "True time"
                       : name == ownClustersKey ? "Clusters"
                                                : name);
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
    if (const ColumnWording* wording = wordingOf(view.column); wording && view.colourBy == ColourBy::Column) {
        return wording->meaning;
    }
    if (view.colourBy == ColourBy::Fate || view.colourBy == ColourBy::Fates) {
        return view.colourBy == ColourBy::Fate
                   ? "The share of the walks from each cell that end in this fate."
                   : "The hue is each cell's likeliest fate. The paler it is, the more open the choice.";
    }
    if (view.colourBy == ColourBy::Velocity) {
        return "Above 0 the gene's spliced RNA is rising in a cell; below 0 it is falling.";
    }
    return "The arrows show where the cells are heading. Right-click a cluster for the genes that drive it.";
}

} // namespace veloscope
