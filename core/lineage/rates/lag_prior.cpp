#include "core/lineage/rates/lag_prior.h"

#include "core/data/lists.h"
#include "core/data/statistics.h"

#include <Eigen/Core>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

constexpr int gridSize = 96;
constexpr float gridStep = 0.1F;
using Grid = Eigen::Array<float, gridSize, 1>;

/// The error of the shared speed and of the splines, as a share of any lag.
constexpr float sharedError = 0.06F;

Grid gridAbout(double logLag) {
    return (Grid::LinSpaced(0, gridSize - 1) - (gridSize - 1) / 2.0F) * gridStep + static_cast<float>(logLag);
}

/// Fieller's: d − ℓ·a is 0 at the true ℓ, and Gaussian. A little is added so that no gene can be impossible.
Grid likelihoodOf(const LagEvidence& gene, const Grid& lags, double modelError) {
    const auto single = [](double value) { return static_cast<float>(value); };
    const Grid noise =
        (single(gene.leadVariance) - 2 * single(gene.covariance) * lags + single(gene.ratioVariance) * lags.square())
            .max(1e-20F);
    const Grid variance =
        noise / single(gene.reliability) + ((sharedError * lags).square() + single(modelError * modelError)) *
                                               single(std::pow(std::max(gene.ratio, 0.05), 2));
    const Grid gap = single(gene.lead) - single(gene.ratio) * lags;
    return ((-gap.square() / (2 * variance)).max(-50.0F).exp() + 1e-3F) * (noise / variance).sqrt();
}

Grid densityOf(const Grid& grid, const LagPrior& prior, double logRatio) {
    const auto deviation = static_cast<float>(prior.deviation());
    return (-((grid - static_cast<float>(prior.centreFor(logRatio))) / deviation).square() / 2).max(-40.0F).exp() /
           deviation;
}

double slopeOf(const LagPrior& prior) { return std::min(prior.spread * prior.spread / prior.ratioVariance, 0.75); }

void learnBackground(std::span<const LagEvidence> genes, LagPrior& prior) {
    for (int round = 0; round < 10; ++round) {
        std::array<double, 4> sums{};
        for (const LagEvidence& gene : genes) {
            const double weight = 1 / (gene.backgroundVariance + std::pow(prior.backgroundSpread, 2));
            const double surplus = std::pow(gene.background - prior.background, 2) - gene.backgroundVariance;
            sums = {sums[0] + weight * gene.background, sums[1] + weight, sums[2] + weight * weight * surplus,
                    sums[3] + weight * weight};
        }
        prior.background = std::clamp(sums[0] / sums[1], 0.0, 0.9);
        // What cannot be negative varies at least as much as its mean.
        prior.backgroundSpread = std::max({std::sqrt(std::clamp(sums[2] / sums[3], 0.0, 1.0)), prior.background, 0.03});
    }
}

} // namespace

double LagPrior::centreFor(double geneLogRatio) const { return logLag - slopeOf(*this) * (geneLogRatio - logRatio); }
double LagPrior::deviation() const { return spread * std::sqrt(1 - slopeOf(*this)); }

LagPosterior lagPosterior(const LagEvidence& evidence, const LagPrior& prior) {
    const Grid grid = gridAbout(prior.logLag);
    const double modelError = prior.modelError * std::exp(prior.logLag);
    const Grid likelihood = likelihoodOf(evidence, grid.exp(), modelError);
    const Grid density = densityOf(grid, prior, evidence.logRatio);
    const Grid best = likelihood * density + 1e-30F;
    const float centre = (best * grid).sum() / best.sum();
    // The prior is itself an estimate, so for the interval it is taken a little wider.
    Grid mass = likelihood * density.pow(0.85F) + 1e-30F;
    mass /= mass.sum();
    const auto quantileOf = [&](float share) {
        int point = 0;
        for (; point < gridSize - 1 && share > mass[point]; ++point) {
            share -= mass[point];
        }
        return std::exp(grid[point] + gridStep * (std::min(share / mass[point], 1.0F) - 0.5));
    };
    const double doubt =
        std::sqrt(evidence.leadVariance / evidence.reliability + std::pow(modelError * evidence.ratio, 2));
    return {{std::exp(centre), quantileOf(0.025F), quantileOf(0.975F)},
            (mass * (grid - centre).square()).sum(),
            evidence.lead < -3 * doubt};
}

void learnPrior(std::span<const LagEvidence> genes, bool withModelError, LagPrior& prior) {
    auto logRatios = mapped<double>(genes, &LagEvidence::logRatio);
    prior.logRatio = mean(logRatios);
    std::ranges::transform(logRatios, logRatios.begin(),
                           [&](double value) { return std::pow(value - prior.logRatio, 2); });
    prior.ratioVariance = std::max(mean(logRatios), 1e-3);
    learnBackground(genes, prior);

    const Grid grid = gridAbout(prior.logLag);
    const Grid lags = grid.exp();
    const double typical = std::exp(prior.logLag);
    std::vector<Grid> likelihoods(genes.size());
    const auto assumeError = [&](double error) {
        std::ranges::transform(genes, likelihoods.begin(),
                               [&](const LagEvidence& gene) { return likelihoodOf(gene, lags, error * typical); });
    };
    const auto scoreOf = [&](const LagPrior& trial) {
        // A few genes must not make the spread collapse.
        double score = -2 * std::pow(std::log(trial.spread / LagPrior().spread), 2);
        for (std::size_t gene = 0; gene < genes.size(); ++gene) {
            score += std::log((likelihoods[gene] * densityOf(grid, trial, genes[gene].logRatio)).sum() + 1e-35);
        }
        return score;
    };
    if (withModelError) {
        std::pair<double, double> likeliest{-INFINITY, 0};
        for (const double error : {0.0, 0.125, 0.25, 0.5, 1.0, 2.0}) {
            assumeError(error);
            likeliest = std::max(likeliest, {scoreOf(prior), error});
        }
        prior.modelError = likeliest.second;
    }
    assumeError(prior.modelError);
    double best = scoreOf(prior);
    for (const double step : {0.3, -0.3, 0.15, -0.15, 0.07, -0.07}) {
        for (const bool ofSpread : {false, true}) {
            LagPrior trial = prior;
            trial.logLag += ofSpread ? 0 : step;
            trial.spread *= std::exp(ofSpread ? step / 2 : 0);
            if (const double score = scoreOf(trial); score > best) {
                best = score;
                prior = trial;
            }
        }
    }
}

} // namespace veloscope
