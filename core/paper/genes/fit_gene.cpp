#include "core/paper/genes/fit_gene.h"

#include "core/data/statistics.h"
#include "core/paper/genes/inference.h"
#include "core/paper/genes/stages.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace veloscope {
namespace {

/// The paper's longest time: u is then within 1% of its steady state.
constexpr double paperDuration = 2 * std::numbers::ln10;

/// An interval that reaches further than this from its estimate mostly repeats the prior.
constexpr double widestFactor = 4;
/// What a gene's counts must reach: the correlation of u and s to be fitted, the share explained to be used.
constexpr double leastCorrelation = 0.1;
constexpr double leastExplained = 0.4;

FitStatus screen(const GeneValues& values, const Dependence& dependence) {
    // One count shows in a whole neighbourhood of means.
    const double fewestCells = std::min(3 * dependence.cellsPerMean, values.cellCount() / 2.0);
    if (dependence.smoothed() && values.cellsWithBoth < fewestCells) {
        return FitStatus::TooFewCounts;
    }
    const auto varies = [](double range, double highest) { return range > 1e-5 * std::abs(highest) + 1e-20; };
    if (!varies(values.range().unspliced, values.highest.unspliced) ||
        !varies(values.range().spliced, values.highest.spliced)) {
        return FitStatus::NoVariation;
    }
    return dependence.smoothed() && values.correlation < leastCorrelation ? FitStatus::Unrelated : FitStatus::Ok;
}

/// The paper's estimator. The marginal fit supplies the stage, the start and the ratio of the two noises,
/// none of which distances alone can give.
Likelihood refitByProjection(StageFit& fit, const Bins& bins, const Dependence& dependence) {
    fit.model.estimator = Estimator::Projection;
    // A curve that stopped where the cells do would be stretched by those that noise carries past its end.
    fit.parameters[Length] = std::log(3 * paperDuration);
    const Mixture before = fit.model.mixture(fit.parameters);
    Likelihood likelihood(fit.model, bins, std::max(48, nodesForSpacing(before, 1)), 1 / dependence.cellsPerMean);
    fit.parameters = maximise(likelihood, fit.parameters, 1e-3);
    return likelihood;
}

/// A rival stage adds the square of its disagreement, times the chance that it would win on other cells.
void addStageDoubt(GeneFit& fit, const std::vector<StageFit>& stages) {
    for (std::size_t k = 1; k < stages.size(); ++k) {
        const auto& gap = stages[k].disagreement;
        const double chance = std::erfc(stages[k].lag / std::numbers::sqrt2) / 2;
        for (const int a : {LogAlpha, LogGamma, LogScale}) {
            for (const int b : {LogAlpha, LogGamma, LogScale}) {
                fit.covariance[a * curveParameters + b] += chance * gap[a] * gap[b];
            }
        }
    }
}

bool inductionAndRepressionTie(const std::vector<StageFit>& stages) {
    const auto close = [&](Stage stage) {
        return std::ranges::any_of(stages,
                                   [&](const StageFit& fit) { return fit.model.stage == stage && fit.lag < 1; });
    };
    return close(Stage::On) && close(Stage::Off);
}

/// An interval takes the likelihood for a parabola. Where cells cover little of the curve it is a shelf
/// instead, on which a far smaller or larger γ fits as well. Refitting there finds that out.
bool gammaLiesOnAShelf(const StageFit& fit, const StageFits& stages, double peak) {
    return std::ranges::any_of(std::array{-1, 1}, [&](int side) {
        GeneModel pinned = fit.model;
        Parameters start = fit.parameters;
        pinned.priorMean[Gamma] = start[Gamma] += side * std::log(widestFactor);
        pinned.priorPrecision[Gamma] = 1e6;
        Likelihood likelihood(pinned, stages.bins, stages.nodesPerPhase, 1);
        maximise(likelihood, start, 1e-2);
        return peak - likelihood.value() < z95 * z95 / 2;
    });
}

/// Also sets the share of the variance that is not noise.
void setNoise(GeneFit& fit, Abundance fitted, Abundance lostToBins, const GeneValues& values) {
    const Abundance noiseVariance{std::pow(fitted.unspliced, 2) + lostToBins.unspliced,
                                  std::pow(fitted.spliced, 2) + lostToBins.spliced};
    fit.noise = {std::sqrt(noiseVariance.unspliced), std::sqrt(noiseVariance.spliced)};
    if (fit.smoothed) {
        fit.rootOffset = values.rootOffset;
        fit.rootNoise = fit.noise;
        // x = r² changes 2r times as much as its root r does.
        const auto unrooted = [](double noise, double mean, double variance) {
            return 2 * noise * std::sqrt(variance + mean * mean);
        };
        fit.noise = {unrooted(fit.rootNoise.unspliced, values.mean.unspliced, values.variance.unspliced),
                     unrooted(fit.rootNoise.spliced, values.mean.spliced, values.variance.spliced)};
    }
    fit.explained = std::max(0.0, 1 - noiseVariance.unspliced / values.variance.unspliced / 2 -
                                      noiseVariance.spliced / values.variance.spliced / 2);
}

Interval logInterval(double value, double logVariance) {
    const double factor = std::exp(z95 * std::sqrt(logVariance));
    return factor <= widestFactor ? Interval{value, value / factor, value * factor} : Interval{.value = value};
}

void setIntervals(GeneFit& fit) {
    const auto v = [&](int a, int b) { return fit.logCovariance(a, b); };
    fit.alphaOverBeta = logInterval(fit.curve.alpha, v(LogAlpha, LogAlpha));
    fit.gammaOverBeta = logInterval(fit.curve.gamma, v(LogGamma, LogGamma));
    fit.steadyRatio =
        logInterval(fit.curve.steadyRatio(), v(LogGamma, LogGamma) + 2 * v(LogGamma, LogScale) + v(LogScale, LogScale));
    if (fit.curve.stage == Stage::Switch) {
        fit.switchTime = logInterval(fit.curve.switchTime, v(LogSwitch, LogSwitch));
    }
}

} // namespace

GeneFit fitValues(std::span<const float> unspliced, std::span<const float> spliced, const Dependence& dependence,
                  const FitOptions& options, double binWidth) {
    // A Poisson mean over m cells has the variance x/m, and √(x + 1/4m) has about 1/4m at any level.
    const GeneValues values(unspliced, spliced, dependence.smoothed() ? 0.25 / dependence.cellsPerMean : 0);
    GeneFit fit;
    fit.estimator = options.estimator;
    fit.smoothed = dependence.smoothed();
    fit.status = screen(values, dependence);
    if (!fit.ok()) {
        return fit;
    }

    if (!fit.smoothed) {
        // Bins bias a fit by the square of their width, which must stay far below its error of 1/√n.
        binWidth *= std::min(1.0, std::pow(1000.0 / values.cellCount(), 0.25));
    }
    const StageFits fitted = fitStages(values, dependence, options.stage, binWidth);
    const auto& [stages, bins, nodesPerPhase] = fitted;
    StageFit best = stages[0];
    Likelihood likelihood = options.estimator == Estimator::Projection
                                ? refitByProjection(best, bins, dependence)
                                : Likelihood(best.model, bins, nodesPerPhase, 1 / dependence.cellsPerMean);
    likelihood.evaluate(best.parameters);

    const Mixture mixture = best.model.mixture(best.parameters);
    fit.curve = mixture.curve;
    if (options.estimator == Estimator::Projection) {
        fit.curve.duration = fit.curve.switchTime + paperDuration;
    }
    setNoise(fit, mixture.noise, bins.lostVariance, values);
    fit.waitingShare = mixture.waitingShare;
    fit.logLikelihood = weightedSum(bins.cells, likelihood.logDensities()) / values.cellCount();
    fit.ambiguous = inductionAndRepressionTie(stages);
    if (fit.smoothed && fit.explained < leastExplained) {
        fit.status = FitStatus::PoorFit;
    }

    fit.covariance.fill(NAN);
    // The curve takes transcription for a step. On counts nothing shows that it is one, and where it is not, the
    // intervals would miss most of the time.
    if (!fit.smoothed) {
        const double peak = likelihood.value();
        const auto covariance = curveCovariance(likelihood, best.parameters);
        fit.covariance = covariance.value_or(CurveCovariance{});
        addStageDoubt(fit, stages);
        // A tight interval is parabolic anyway.
        const bool doubtful =
            options.estimator == Estimator::Marginal && fit.logCovariance(LogGamma, LogGamma) > 0.1 * 0.1;
        if (!covariance || (doubtful && gammaLiesOnAShelf(best, fitted, peak))) {
            fit.covariance.fill(NAN);
        }
    }
    setIntervals(fit);
    return fit;
}

} // namespace veloscope
