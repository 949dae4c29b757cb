#include "core/kinetics/gene_model.h"

#include <algorithm>
#include <cmath>

namespace veloscope {

GeneModel::GeneModel(Stage stage, const GeneValues& values, bool counts) : stage(stage), counts(counts) {
    const auto prior = [this](Parameter parameter, double centre, double logDeviation) {
        priorMean[parameter] = std::log(centre);
        priorPrecision[parameter] = 1 / (logDeviation * logDeviation);
    };
    const Abundance range = values.range();
    const Abundance top{std::max(values.highest.unspliced, range.unspliced / 10),
                        std::max(values.highest.spliced, range.spliced / 10)};
    const double spread = counts ? 1 : 3;
    // The highest cell is above the steady state by some noise. A phase of 4 nearly reaches that state.
    prior(LevelU, 0.8 * top.unspliced, spread);
    prior(LevelS, 0.8 * top.spliced, spread);
    prior(Gamma, 1, spread);
    prior(SwitchTime, 4, 1);
    prior(Length, 4, 1);
    prior(NoiseU, range.unspliced / 10, 3);
    prior(NoiseS, range.spliced / 10, 3);
    prior(Silent, 0.5, 2);
    prior(Steady, 0.25, 2);
}

bool GeneModel::isFree(int parameter) const {
    const bool marginal = estimator == Estimator::Marginal;
    switch (parameter) {
    case LevelS:
        return counts;
    case SwitchTime:
        return stage == Stage::Switch;
    case Length:
    case NoiseU:
        return marginal;
    case NoiseS:
    case Silent:
        return marginal && counts;
    case Steady:
        return marginal && counts && stage == Stage::Off;
    default:
        return true;
    }
}

int GeneModel::freeCount() const {
    int count = 0;
    for (int parameter = 0; parameter < parameterCount; ++parameter) {
        count += static_cast<int>(isFree(parameter));
    }
    return count;
}

Mixture GeneModel::mixture(const Parameters& parameters) const {
    const auto value = [&](Parameter parameter) { return std::exp(parameters[parameter]); };
    Mixture result;
    Curve& curve = result.curve;
    curve.stage = stage;
    curve.gamma = value(Gamma);
    curve.alpha = counts ? value(LevelS) * curve.gamma : value(LevelU);
    curve.scale = counts ? value(LevelU) / curve.alpha : 1;
    curve.switchTime = stage == Stage::Switch ? value(SwitchTime) : 0;
    curve.duration = curve.switchTime + value(Length);
    result.noise = {std::hypot(value(NoiseU), noiseFloor.unspliced),
                    std::hypot(value(counts ? NoiseS : NoiseU), noiseFloor.spliced)};
    const double silentOdds = isFree(Silent) ? value(Silent) : 0;
    const double steadyOdds = isFree(Steady) ? value(Steady) : 0;
    result.silentShare = silentOdds / (1 + silentOdds + steadyOdds);
    result.steadyShare = steadyOdds / (1 + silentOdds + steadyOdds);
    return result;
}

void GeneModel::chainScores(const Parameters& parameters, Matrix<float>& scores) const {
    const auto aboveFloor = [](double logNoise, double floor) {
        return static_cast<float>(1 / (1 + floor * floor * std::exp(-2 * logNoise)));
    };
    const float shareU = aboveFloor(parameters[NoiseU], noiseFloor.unspliced);
    const float shareS = aboveFloor(parameters[counts ? NoiseS : NoiseU], noiseFloor.spliced);
    for (float& score : scores.row(NoiseU)) {
        score *= shareU;
    }
    for (float& score : scores.row(NoiseS)) {
        score *= shareS;
    }
    for (int point = 0; !counts && point < scores.columns(); ++point) {
        scores(LevelU, point) += scores(LevelS, point);
        scores(Gamma, point) -= scores(LevelS, point);
        scores(NoiseU, point) += scores(NoiseS, point);
    }
    for (int parameter = 0; parameter < parameterCount; ++parameter) {
        if (!isFree(parameter)) {
            std::ranges::fill(scores.row(parameter), 0.0F);
        }
    }
}

std::array<double, curveParameters> GeneModel::curveLogs(const Parameters& parameters) const {
    const Curve curve = mixture(parameters).curve;
    return {std::log(curve.alpha), std::log(curve.gamma), std::log(curve.scale),
            stage == Stage::Switch ? std::log(curve.switchTime) : 0, std::log(curve.duration)};
}

} // namespace veloscope
