#include "core/project/result_columns.h"

#include <cmath>

namespace veloscope {
namespace {

Column curveColumn(std::string name, const GeneFits& fits, const std::function<double(const GeneFit&)>& value) {
    std::vector<double> values;
    for (const GeneFit& fit : fits) {
        values.push_back(fit.hasCurve() ? value(fit) : NAN);
    }
    return realColumn(std::move(name), std::move(values));
}

} // namespace

std::vector<Column> geneResultColumns(const Analysis& analysis) {
    const GeneFits& fits = *analysis.fits;
    std::vector<std::string> statuses;
    std::vector<std::string> stages;
    for (const GeneFit& fit : fits) {
        statuses.emplace_back(statusKey(fit.status));
        stages.emplace_back(fit.hasCurve() ? stageKey(fit.curve.stage) : "");
    }
    std::vector<Column> columns{categoricalColumn("fit_status", statuses), categoricalColumn("fit_stage", stages)};
    const auto addInterval = [&](const std::string& name, Interval GeneFit::* rate) {
        columns.push_back(curveColumn(name, fits, [=](const GeneFit& fit) { return (fit.*rate).value; }));
        columns.push_back(curveColumn(name + "_lo", fits, [=](const GeneFit& fit) { return (fit.*rate).low; }));
        columns.push_back(curveColumn(name + "_hi", fits, [=](const GeneFit& fit) { return (fit.*rate).high; }));
    };
    addInterval("alpha_over_beta", &GeneFit::alphaOverBeta);
    addInterval("gamma_over_beta", &GeneFit::gammaOverBeta);
    addInterval("steady_ratio", &GeneFit::steadyRatio);
    addInterval("switch_time", &GeneFit::switchTime);
    columns.push_back(curveColumn("fit_r2", fits, [](const GeneFit& fit) { return fit.explained; }));
    columns.push_back(curveColumn("stage_ambiguous", fits, [](const GeneFit& fit) { return fit.ambiguous ? 1 : 0; }));
    columns.back().kind = Column::Kind::Boolean;
    if (analysis.clock) {
        columns.push_back(realColumn("splicing_rate", analysis.clock->chosen.splicingRates));
        columns.push_back(realColumn("clock_agreement", analysis.clock->geneAgreement));
    }
    if (analysis.field) {
        const std::vector<float>& weights = analysis.field->geneWeights;
        columns.push_back(realColumn("velocity_weight", {weights.begin(), weights.end()}));
    }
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
