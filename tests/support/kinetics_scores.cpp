#include "tests/support/kinetics_scores.h"

#include "core/data/statistics.h"
#include "core/paper/genes/band.h"
#include "core/paper/genes/cell_estimates.h"
#include "core/paper/genes/fit.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace veloscope::test {
namespace {

Curve trueCurve(const Dataset& data, int gene, Stage stage) {
    return {.stage = stage,
            .alpha = truth(data.geneColumns, "true_alpha")[gene],
            .gamma = truth(data.geneColumns, "true_gamma")[gene]};
}

double holds(const Interval& interval, double value) { return interval.low <= value && value <= interval.high ? 1 : 0; }

void addCoverage(Coverage& shares, const Analysis& analysis, Stage trueStage, double perGene) {
    constexpr int bandTimes = 10;
    const Dataset& data = analysis.data();
    const std::vector<double>& times = truth(data.cellColumns, "true_time");
    const auto within = [](double error, double deviation) { return std::abs(error) <= 1.96 * deviation ? 1.0 : 0.0; };
    for (const GeneFit& fit : *analysis.fits) {
        const Curve curve = trueCurve(data, fit.gene, trueStage);
        shares.alpha += perGene * holds(fit.alphaOverBeta, curve.alpha);
        shares.gamma += perGene * holds(fit.gammaOverBeta, curve.gamma);
        for (int k = 0; k < bandTimes; ++k) {
            const BandPoint band = bandAt(fit, (k + 0.5) / bandTimes * 2 * std::numbers::ln10);
            const Abundance point = curve.at(band.time);
            shares.band += perGene / (2 * bandTimes) *
                           (within(band.point.unspliced - point.unspliced, std::sqrt(band.unsplicedVariance)) +
                            within(band.point.spliced - point.spliced, std::sqrt(band.splicedVariance)));
        }
        const MomentBlock block = analysis.cells->moments->smoothed(std::span(&fit.gene, 1));
        const auto velocities = cellVelocities(fit, block.unspliced.row(0), block.spliced.row(0));
        const auto errors = cellVelocityErrors(fit, block.unspliced.row(0), block.spliced.row(0));
        for (int cell = 0; cell < data.cellCount(); ++cell) {
            shares.velocity += perGene / data.cellCount() *
                               within(velocities[cell] - curve.velocity(curve.at(times[cell])), errors[cell]);
        }
    }
}

/// Neighbours along the true tree: the trunk and each branch have an axis of their own.
Neighbours trueNeighbours(const Dataset& data, int count) {
    const std::vector<double>& times = truth(data.cellColumns, "true_time");
    const std::vector<int>& branches = findNamed(data.cellColumns, "true_branch")->codes;
    double fork = 0;
    for (int cell = 0; cell < data.cellCount(); ++cell) {
        fork = branches[cell] == 0 ? std::max(fork, times[cell]) : fork;
    }
    Matrix<float> places(data.cellCount(), 3);
    for (int cell = 0; cell < data.cellCount(); ++cell) {
        places(cell, branches[cell]) = static_cast<float>(times[cell] - fork);
    }
    return nearestNeighbours(places, count, 0, {});
}

} // namespace

const std::vector<double>& truth(const std::vector<Column>& columns, std::string_view name) {
    return findNamed(columns, name)->numbers;
}

Analysis fitted(Dataset data, const FitOptions& options) {
    Analysis analysis = startAnalysis(std::move(data));
    analysis.cells = std::make_shared<PreparedCells>(prepareCells(analysis.input, analysis.settings.preprocess, 0, {}));
    analysis.fits = std::make_shared<GeneFits>(fitGenes(*analysis.cells, options, {}));
    return analysis;
}

Coverage coverage(Stage stage, SimulationOptions options, Estimator estimator) {
    constexpr int genesPerSet = 20;
    const int sets = options.genes / genesPerSet;
    options.genes = genesPerSet;
    options.seed *= sets;
    Coverage shares;
    for (int set = 0; set < sets; ++set, ++options.seed) {
        const Dataset data = simulateExample(stage == Stage::On ? "on-stage" : "off-stage", options, {});
        addCoverage(shares, fitted(data, {.estimator = estimator}), stage, 1.0 / (sets * genesPerSet));
    }
    return shares;
}

BranchingAccuracy branchingAccuracy(SimulationOptions options, int sets, NeighboursBy neighbours) {
    std::vector<double> gammas;
    std::vector<double> steadyRatios;
    for (int set = 0; set < sets; ++set, ++options.seed) {
        PreparedCells cells =
            prepareCells(std::make_shared<const Dataset>(simulateExample("branching", options, {})), {}, 0, {});
        if (neighbours == NeighboursBy::Truth) {
            cells.neighbours = trueNeighbours(*cells.data, cells.neighbours.indices.columns());
            restoreMoments(cells, {}, {});
        }
        for (const GeneFit& fit : fitGenes(cells, {}, {})) {
            const auto exact = [&](std::string_view name) { return truth(cells.data->geneColumns, name)[fit.gene]; };
            if (fit.ok()) {
                const double gamma = exact("true_gamma") / exact("true_beta");
                gammas.push_back(fit.gammaOverBeta.value / gamma);
                steadyRatios.push_back(fit.steadyRatio.value / (exact("true_scale") * gamma));
            }
        }
    }
    return {static_cast<int>(gammas.size()), median(gammas), median(steadyRatios)};
}

VelocityMatch velocityMatch(const Analysis& analysis) {
    const Dataset& data = analysis.data();
    const std::vector<double>& times = truth(data.cellColumns, "true_time");
    Matrix<double> estimated(data.cellCount(), data.geneCount());
    Matrix<double> exact = estimated;
    for (const GeneFit& fit : *analysis.fits) {
        const Curve curve = trueCurve(data, fit.gene, Stage::On);
        const MomentBlock block = analysis.cells->moments->smoothed(std::span(&fit.gene, 1));
        const auto velocities = cellVelocities(fit, block.unspliced.row(0), block.spliced.row(0));
        for (int cell = 0; cell < data.cellCount(); ++cell) {
            estimated(cell, fit.gene) = velocities[cell];
            exact(cell, fit.gene) = curve.velocity(curve.at(times[cell]));
        }
    }
    const auto norm = [](std::span<const double> v) {
        return std::sqrt(std::inner_product(v.begin(), v.end(), v.begin(), 0.0));
    };
    std::vector<double> cosines;
    std::vector<double> ratios;
    for (int cell = 0; cell < data.cellCount(); ++cell) {
        cosines.push_back(cosine(estimated.row(cell), exact.row(cell)));
        ratios.push_back(norm(estimated.row(cell)) / norm(exact.row(cell)));
    }
    return {median(cosines), median(ratios)};
}

double logRateCorrelation(const Analysis& analysis, const TimeScale& scale) {
    std::vector<double> estimated;
    std::vector<double> exact;
    for (std::size_t k = 0; k < scale.splicingRates.size(); ++k) {
        estimated.push_back(std::log(scale.splicingRates[k]));
        exact.push_back(std::log(truth(analysis.data().geneColumns, "true_beta")[analysis.cells->genes[k]]));
    }
    return pearson(estimated, exact);
}

} // namespace veloscope::test
