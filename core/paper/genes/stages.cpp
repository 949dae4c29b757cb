#include "core/paper/genes/stages.h"

#include "core/paper/genes/inference.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

struct Contender {
    StageFit fit;
    double penalised = 0;
    std::vector<float> logDensities;
};

Parameters startingPoint(const GeneModel& model) {
    Parameters start = model.priorMean;
    if (!model.counts) {
        start[Gamma] = std::clamp(start[LevelU] - start[LevelS], -5.0, 5.0);
        start[NoiseU] = std::max(start[NoiseU], start[NoiseS]);
    }
    return start;
}

/// Vuong's standard error of the difference between two log likelihoods, over blocks for dependent cells.
double differenceError(const Contender& a, const Contender& b, const Bins& bins, const Dependence& dependence) {
    std::vector<float> differences(bins.size());
    std::ranges::transform(a.logDensities, b.logDensities, differences.begin(), std::minus());
    const double mean = weightedSum(bins.cells, differences) / static_cast<double>(bins.binOfCell.size());
    double squares = 0;
    if (!dependence.smoothed()) {
        for (int bin = 0; bin < bins.size(); ++bin) {
            squares += bins.cells[bin] * (differences[bin] - mean) * (differences[bin] - mean);
        }
        return std::sqrt(squares);
    }
    std::vector<double> blockSums(dependence.blocks);
    for (std::size_t cell = 0; cell < bins.binOfCell.size(); ++cell) {
        blockSums[dependence.blockOfCell[cell]] += differences[bins.binOfCell[cell]] - mean;
    }
    for (const double sum : blockSums) {
        squares += sum * sum;
    }
    return std::sqrt(squares) / dependence.cellsPerMean;
}

void setNoiseFloor(StageFit& fit, Abundance floor) {
    const Abundance noise = fit.model.mixture(fit.parameters).noise;
    const auto logAbove = [](double total, double least) {
        return std::log(std::max(total * total - least * least, 0.1 * least * least)) / 2;
    };
    fit.model.noiseFloor = floor;
    fit.parameters[NoiseU] = logAbove(noise.unspliced, floor.unspliced);
    fit.parameters[NoiseS] = logAbove(noise.spliced, floor.spliced);
}

Abundance floorAbove(const GeneValues& values, double shareOfRange) {
    return {std::max(shareOfRange * values.range().unspliced, values.countingNoise()),
            std::max(shareOfRange * values.range().spliced, values.countingNoise())};
}

/// Fits the contenders to the same bins, and ranks them.
void race(std::span<Contender> contenders, const StageFits& round, const Dependence& dependence, double tolerance) {
    const double observations = static_cast<double>(round.bins.binOfCell.size()) / dependence.cellsPerMean;
    for (Contender& contender : contenders) {
        StageFit& fit = contender.fit;
        Likelihood likelihood(fit.model, round.bins, round.nodesPerPhase, 1 / dependence.cellsPerMean);
        fit.parameters = maximise(likelihood, fit.parameters, tolerance);
        contender.penalised = likelihood.value() - fit.model.freeCount() * std::log(std::max(observations, 2.0)) / 2;
        contender.logDensities = likelihood.logDensities();
    }
    std::ranges::stable_sort(contenders, std::greater(), &Contender::penalised);

    const Contender& best = contenders[0];
    contenders[0].fit.lag = 0;
    for (Contender& rival : contenders.subspan(1)) {
        rival.fit.lag =
            (best.penalised - rival.penalised) / std::max(differenceError(best, rival, round.bins, dependence), 1e-6);
        std::ranges::transform(rival.fit.model.curveLogs(rival.fit.parameters),
                               best.fit.model.curveLogs(best.fit.parameters), rival.fit.disagreement.begin(),
                               std::minus());
    }
}

} // namespace

StageFits fitStages(const GeneValues& values, const Dependence& dependence, Stage wanted, double binWidth) {
    // Of the first race: bins to a side, and nodes to a phase. Counts are too noisy to show more.
    const int coarseSteps = dependence.smoothed() ? 12 : 18;
    std::vector<Contender> contenders;
    for (const Stage stage : {Stage::On, Stage::Off, Stage::Switch}) {
        if (wanted == Stage::Auto || wanted == stage) {
            GeneModel model(stage, values);
            model.noiseFloor = floorAbove(values, 0.6 / coarseSteps);
            contenders.push_back({.fit = {model, startingPoint(model)}, .logDensities = {}});
        }
    }
    const double observations = values.cellCount() / dependence.cellsPerMean;
    StageFits result;
    result.bins = binCells(values, {values.range().unspliced / coarseSteps, values.range().spliced / coarseSteps});
    result.nodesPerPhase = coarseSteps;
    race(contenders, result, dependence, std::max(0.02, 1e-4 * observations));

    constexpr int mostRounds = 5;
    std::span<Contender> running = contenders;
    for (int round = 0; round < mostRounds; ++round) {
        const StageFit& best = contenders[0].fit;
        const Mixture before = best.model.mixture(best.parameters);
        // Noise that the floor inflates blurs the stages' differences, so their order is not yet final.
        const bool blurred = !best.model.counts && before.noise.spliced < 1.5 * best.model.noiseFloor.spliced;
        while (running.size() > 1 &&
               (!blurred || running.back().penalised < running[0].penalised - 0.3 * observations)) {
            running = running.first(running.size() - 1);
        }
        // Cells without any counts have no noise. Unbounded, they would set it for all.
        Abundance floor = floorAbove(values, best.model.counts ? 0.02 : 0.002);
        if (!best.model.counts) {
            floor.unspliced = floor.spliced = std::max({floor.unspliced, floor.spliced, 0.35 * before.noise.spliced});
        }
        for (Contender& contender : running) {
            setNoiseFloor(contender.fit, floor);
        }
        result.bins = binCells(values, {binWidth * before.noise.unspliced, binWidth * before.noise.spliced});
        // The ripple that nodes leave in the density would show in the narrow intervals of exact values.
        result.nodesPerPhase = nodesForSpacing(before, best.model.counts ? 1.4 : 0.85);
        race(running, result, dependence, best.model.counts ? 5e-3 : 1e-3);

        constexpr double settled = 0.75;
        const Abundance noise = best.model.mixture(best.parameters).noise;
        if (noise.unspliced > settled * before.noise.unspliced && noise.spliced > settled * before.noise.spliced) {
            break;
        }
    }
    for (const Contender& contender : contenders) {
        result.ranked.push_back(contender.fit);
    }
    return result;
}

} // namespace veloscope
