#include "core/data/statistics.h"
#include "core/lineage/rates/rates.h"
#include "ui/model/content/content.h"
#include "ui/model/content/numbers.h"
#include "ui/model/content/wording.h"

#include <numbers>

namespace veloscope {
namespace {

/// A simulation's value of the rate; NaN if it has none. Counting changes the scale of u and s, so
/// on counts only the rates that are free of it have a truth.
double trueRate(const Dataset& data, const Rate& rate, int gene) {
    const auto truth = [&](std::string_view name) {
        const Column* column = findNamed(data.geneColumns, name);
        return column != nullptr && column->isNumeric() ? column->numbers[gene] : NAN;
    };
    if (rate.interval == &GeneRates::halfLife) {
        return std::numbers::ln2 / truth("true_gamma");
    }
    if (rate.interval == &GeneRates::switchTime) {
        return truth("true_switch_time") * truth("true_beta");
    }
    if (rate.interval != &GeneRates::gammaOverBeta && !data.modelValues) {
        return NAN;
    }
    return truth(rate.interval == &GeneRates::alphaOverBeta ? "true_alpha" : "true_gamma") / truth("true_beta");
}

ViewPart prepareRates(const Content& content, const Content& previous, const Progress& /*progress*/) {
    const Analysis& analysis = content.project.analysis;
    if (!analysis.clock) {
        return nothingToDraw("The rates appear here once the genes are fitted.");
    }
    if (analysis.clock == previous.project.analysis.clock && content.project.view.rate == previous.project.view.rate) {
        return previous.of(ViewKind::Rates);
    }
    const Rate& rate = shownRate(content.project);
    const bool halfLives = rate.interval == &GeneRates::halfLife;
    RatesContent shown;
    std::vector<double> units;
    for (int place = 0; const GeneFit& fit : *analysis.fits) {
        const LagFit* lag = lagOf(analysis, place++);
        const Interval interval = ratesOf(analysis, fit, lag).*rate.interval;
        const bool ofLag = lag != nullptr && (halfLives || rate.interval == &GeneRates::steadyRatio);
        if ((ofLag ? lag->status != LagStatus::Misfit : fit.ok()) && interval.value > 0 &&
            std::isfinite(interval.value)) {
            shown.rows.push_back(
                {toQt(analysis.data().geneNames[fit.gene]), interval, trueRate(analysis.data(), rate, fit.gene)});
            units.push_back(interval.value / shown.rows.back().truth);
        }
    }
    // Counts fix half-lives only up to one factor for all genes.
    for (const double unit = halfLives ? median(units) : 1; RatesContent::Row & row : shown.rows) {
        row.truth *= unit;
    }
    std::ranges::sort(shown.rows, {},
                      [](const RatesContent::Row& row) { return std::tie(row.interval.value, row.name); });
    shown.problem = shown.rows.empty() ? "No fitted gene has this rate. Choose another." : "";
    shown.rate = titleOf(rate, analysis);
    shown.estimateLabel = analysis.cells->moments->isSmoothed() && rate.interval == &GeneRates::gammaOverBeta
                              ? "Estimate (runs high)"
                              : "Estimate";
    shown.intervalLabel = geneWording(analysis).interval;
    return std::make_shared<const RatesContent>(std::move(shown));
}

QString ofRates(const Content& content) {
    const std::vector<RatesContent::Row>& rows = content.of<RatesContent>()->rows;
    const auto genes = std::ranges::count_if(rows, &Interval::determined, &RatesContent::Row::interval);
    const auto narrow =
        std::ranges::count_if(rows, [](const auto& row) { return row.interval.high < 4 * row.interval.low; });
    return genes == 0 ? "Each dot is a gene. These data do not determine this rate, so do not compare genes by it."
                      : QString("Genes differ only if their bars do not overlap. Of %1 with a bar, %2 are known within "
                                "a factor of two either way.")
                            .arg(formatCount(genes), formatCount(narrow));
}

} // namespace

ViewRecipe recipeOf(RecipeTag<ViewKind::Rates>) { return {ofRates, prepareRates}; }

} // namespace veloscope
