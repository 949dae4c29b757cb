#include "core/kinetics/stages.h"

#include "core/kinetics/inference.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

constexpr int coarseSteps = 18;
constexpr int coarseNodes = 18;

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

} // namespace

std::vector<StageFit> compareStages(const GeneValues& values, const Dependence& dependence, Stage wanted) {
    const Abundance width{values.range().unspliced / coarseSteps, values.range().spliced / coarseSteps};
    const Bins bins = binCells(values, width);
    const double observations = values.cellCount() / dependence.cellsPerMean;

    std::vector<Contender> contenders;
    for (const Stage stage : {Stage::On, Stage::Off, Stage::Switch}) {
        if (wanted != Stage::Auto && wanted != stage) {
            continue;
        }
        GeneModel model(stage, values);
        model.noiseFloor = {std::max(0.6 * width.unspliced, values.countingNoise()),
                            std::max(0.6 * width.spliced, values.countingNoise())};
        Likelihood likelihood(model, bins, coarseNodes, 1 / dependence.cellsPerMean);
        const Parameters best = maximise(likelihood, startingPoint(model), std::max(0.02, 1e-4 * observations));
        const double penalty = model.freeCount() * std::log(std::max(observations, 2.0)) / 2;
        contenders.push_back({{model, best}, likelihood.value() - penalty, likelihood.logDensities()});
    }
    std::ranges::stable_sort(contenders, std::greater(), &Contender::penalised);

    std::vector<StageFit> fits{contenders[0].fit};
    for (std::size_t k = 1; k < contenders.size(); ++k) {
        fits.push_back(contenders[k].fit);
        fits.back().lag = (contenders[0].penalised - contenders[k].penalised) /
                          std::max(differenceError(contenders[0], contenders[k], bins, dependence), 1e-6);
    }
    return fits;
}

} // namespace veloscope
