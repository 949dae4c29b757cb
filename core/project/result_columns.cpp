#include "core/project/result_columns.h"
#include "core/lineage/rates/rates.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

Column curveColumn(std::string name, const GeneFits& fits, const std::function<double(const GeneFit&)>& value) {
    auto values = mapped<double>(fits, [&](const GeneFit& fit) { return fit.hasCurve() ? value(fit) : NAN; });
    return realColumn(std::move(name), std::move(values));
}

} // namespace

const LagFit* lagOf(const Analysis& analysis, int gene) {
    return analysis.hasHalfLives() ? &analysis.rates->genes[gene] : nullptr;
}

std::int64_t countHalfLives(const Analysis& analysis) {
    return std::ranges::count_if(allIndices(analysis.fits->size()),
                                 [&](int gene) { return std::isfinite(ratesOf(analysis, gene).halfLife.value); });
}

GeneRates ratesOf(const Analysis& analysis, const GeneFit& fit, const LagFit* lag) {
    GeneRates rates;
    if (fit.hasCurve()) {
        rates = {{}, fit.steadyRatio, fit.gammaOverBeta, fit.alphaOverBeta, fit.switchTime};
    }
    if (lag != nullptr) {
        rates.halfLife = lag->halfLife.times(analysis.clock->lineageUnit);
        rates.steadyRatio = lag->steadyRatio;
    }
    return rates;
}

GeneRates ratesOf(const Analysis& analysis, int gene) {
    return ratesOf(analysis, (*analysis.fits)[gene], lagOf(analysis, gene));
}

std::vector<Column> geneResultColumns(const Analysis& analysis) {
    const GeneFits& fits = *analysis.fits;
    std::vector<std::string> statuses;
    std::vector<std::string> stages;
    for (const GeneFit& fit : fits) {
        statuses.emplace_back(statusKey(fit.status));
        stages.emplace_back(fit.hasCurve() ? stageKey(fit.curve.stage) : "");
    }
    std::vector<Column> columns;
    const auto addRate = [&](const std::string& name, Interval GeneRates::* rate) {
        for (const auto& [suffix, member] :
             {std::pair("", &Interval::value), std::pair("_lo", &Interval::low), std::pair("_hi", &Interval::high)}) {
            const auto ofGene = [&, part = member](int gene) { return ratesOf(analysis, gene).*rate.*part; };
            columns.push_back(realColumn(name + suffix, tabulate<double>(fits.size(), ofGene)));
        }
    };
    if (analysis.rates) {
        addRate("half_life", &GeneRates::halfLife);
        std::vector<std::string> keys(fits.size(), "no_lineage");
        std::ranges::transform(analysis.rates->genes, keys.begin(),
                               [](const LagFit& fit) { return std::string(textOf(fit.status).key); });
        columns.push_back(categoricalColumn("lineage_status", keys));
    }
    columns.push_back(categoricalColumn("fit_status", statuses));
    columns.push_back(categoricalColumn("fit_stage", stages));
    addRate("alpha_over_beta", &GeneRates::alphaOverBeta);
    addRate("gamma_over_beta", &GeneRates::gammaOverBeta);
    addRate("steady_ratio", &GeneRates::steadyRatio);
    addRate("switch_time", &GeneRates::switchTime);
    columns.push_back(curveColumn("fit_r2", fits, [](const GeneFit& fit) { return fit.explained; }));
    columns.push_back(curveColumn("stage_ambiguous", fits, [](const GeneFit& fit) { return fit.ambiguous ? 1 : 0; }));
    columns.back().kind = Column::Kind::Boolean;
    columns.push_back(realColumn("splicing_rate", analysis.clock->chosen.splicingRates));
    columns.push_back(realColumn("clock_agreement", analysis.clock->geneAgreement));
    columns.push_back(
        realColumn("velocity_weight", {analysis.field->geneWeights.begin(), analysis.field->geneWeights.end()}));
    return columns;
}

Column booleanColumn(std::string name, const std::vector<bool>& values) {
    Column column = realColumn(std::move(name), {values.begin(), values.end()});
    column.kind = Column::Kind::Boolean;
    return column;
}

std::string basisOf(const Embedding& embedding) {
    return embedding.name.substr(embedding.name.starts_with("X_") ? 2 : 0);
}

} // namespace veloscope
