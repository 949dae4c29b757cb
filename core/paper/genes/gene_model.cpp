#include "core/paper/genes/gene_model.h"

#include <algorithm>
#include <cmath>

namespace veloscope {

GeneModel::GeneModel(Stage stage, const GeneValues& values)
    : stage(stage), rootOffset(values.rootOffset), counts(rootOffset > 0) {
    const auto prior = [this](Parameter parameter, double centre, double logDeviation) {
        priorMean[parameter] = std::log(centre);
        priorPrecision[parameter] = 1 / (logDeviation * logDeviation);
    };
    const Abundance range = values.range();
    const auto level = [this](double lowest, double highest) {
        // The highest cell is above the steady state by some noise.
        const double top = std::lerp(lowest, highest, 0.85);
        return counts ? top * top - rootOffset : std::max(top, (highest - lowest) / 10);
    };
    // On counts, a steady state far beyond all cells or a path of extreme length is more often a misfit.
    const double spread = counts ? 0.5 : 3;
    prior(LevelU, level(values.lowest.unspliced, values.highest.unspliced), spread);
    prior(LevelS, level(values.lowest.spliced, values.highest.spliced), spread);
    prior(Gamma, 1, counts ? 1 : 3);
    prior(SwitchTime, 4, std::min(spread, 1.0)); // long enough to come near the steady state
    prior(Length, 4, spread);
    prior(NoiseU, range.unspliced / 10, 3);
    prior(NoiseS, range.spliced / 10, 3);
    prior(Basal, 0.05, 2);
    prior(Waiting, 0.5, 2);
}

bool GeneModel::isFree(int parameter) const {
    const bool marginal = estimator == Estimator::Marginal;
    switch (parameter) {
    case LevelS:
    case Basal:
        return counts;
    case SwitchTime:
        return stage == Stage::Switch;
    case Length:
    case NoiseU:
        return marginal;
    case NoiseS:
    case Waiting:
        return marginal && counts;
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
    const auto share = [&](Parameter odds) { return isFree(odds) ? 1 / (1 + 1 / value(odds)) : 0; };
    curve.basal = share(Basal);
    result.waitingShare = share(Waiting);
    result.rootOffset = rootOffset;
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
    return {std::log(curve.alpha),
            std::log(curve.gamma),
            std::log(curve.scale),
            stage == Stage::Switch ? std::log(curve.switchTime) : 0,
            counts ? std::log(curve.basal) : 0,
            std::log(curve.duration)};
}

} // namespace veloscope
