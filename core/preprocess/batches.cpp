#include "core/preprocess/batches.h"

#include "core/data/parallel.h"
#include "core/data/set_algebra.h"
#include "core/data/vector_math.h"
#include "core/preprocess/groups.h"
#include "core/preprocess/kmeans.h"
#include "core/preprocess/neighbours.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace veloscope {
namespace {

constexpr int mostStates = 50;
constexpr int scalingRounds = 30;
/// A rate is pulled to 1 as if by this many counts, so that a gene which a batch never saw has one.
constexpr float priorCounts = 2;

std::vector<int> statesOf(const Matrix<float>& space, const Progress& progress) {
    Random random(0);
    const Matrix<float> some = selectRows(space, random.sample(space.rows(), 10'000));
    const int count = std::clamp(space.rows() / 60, 1, mostStates);
    return nearestRows(kMeans(some, spreadCentres(some, count, random), 5, progress), space, progress);
}

Matrix<float> asFloats(const Matrix<double>& sums) {
    Matrix<float> floats(sums.rows(), sums.columns());
    std::ranges::copy(sums.values(), floats.values().begin());
    return floats;
}

/// The Poisson fit of count(state, batch) = exposure(state, batch) · level(state) · factor(batch) for each column of
/// the two margins, by scaling to each in turn.
Matrix<float> batchFactors(const Matrix<double>& exposure, const Matrix<double>& byState, const Matrix<double>& byBatch,
                           const Progress& progress) {
    const Matrix<float> exposures = asFloats(exposure);
    Matrix<float> shares(1, exposure.columns());
    for (int state = 0; state < exposure.rows(); ++state) {
        addScaled(shares.values(), 1, exposures.row(state));
    }
    const float total = std::reduce(shares.values().begin(), shares.values().end());
    Matrix<float> factors(byBatch.rows(), byBatch.columns(), 1);
    for (int round = 0; round < scalingRounds; ++round) {
        progress.throwIfCancelled();
        Matrix<float> levels = product(viewOf(exposures), viewOf(factors));
        std::ranges::transform(byState.values(), levels.values(), levels.values().begin(),
                               [](double count, float seen) { return seen > 0 ? count / seen : 0; });
        factors = product(viewOf(exposures).transposed(), viewOf(levels));
        std::ranges::transform(byBatch.values(), factors.values(), factors.values().begin(),
                               [](double count, float due) { return (count + priorCounts) / (due + priorCounts); });
        const Matrix<float> sums = product(viewOf(shares), viewOf(factors));
        for (int batch = 0; batch < factors.rows() && total > 0; ++batch) {
            std::ranges::transform(factors.row(batch), sums.values(), factors.row(batch).begin(),
                                   [&](float factor, float sum) { return factor * (total / sum); });
        }
    }
    return factors;
}

Detection detectionOf(const Counts& layer, const Column& batches, const CellSet& sound, std::span<const int> states,
                      const Progress& progress) {
    const int count = static_cast<int>(batches.categories.size());
    const int stateCount = std::ranges::max(states) + 1;
    Matrix<double> byState(stateCount, layer.columns);
    Matrix<double> byBatch(count, layer.columns);
    Matrix<double> cells(stateCount, count);
    Matrix<double> totals(stateCount, count);
    Matrix<double> stateTotals(stateCount, 1);
    Matrix<double> batchTotals(count, 1);
    for (std::size_t place = 0; const int cell : sound) {
        progress.throwIfCancelled();
        const int state = states[place++];
        const int batch = batches.codes[cell];
        double total = 0;
        for (auto k = layer.offsets[cell]; k < layer.offsets[cell + 1]; ++k) {
            byState(state, layer.indices[k]) += layer.values[k];
            byBatch(batch, layer.indices[k]) += layer.values[k];
            total += layer.values[k];
        }
        cells(state, batch) += 1;
        totals(state, batch) += total;
        stateTotals(state, 0) += total;
        batchTotals(batch, 0) += total;
    }
    const Matrix<float> depths = batchFactors(cells, stateTotals, batchTotals, progress);
    return {batches.codes,
            batchFactors(totals, byState, byBatch, progress),
            {depths.values().begin(), depths.values().end()}};
}

} // namespace

Column batchesNamed(const Dataset& data, std::string_view column) {
    if (column.empty()) {
        return {};
    }
    Column batches = groupsNamed(data, column);
    if (const auto first = std::ranges::find(batches.codes, -1); first != batches.codes.end()) {
        throw Error(fmt::format("The column \"{}\" gives no batch to {} of the cells, such as {}. Give every cell one, "
                                "or analyse only the cells that have one.",
                                column, std::ranges::count(batches.codes, -1),
                                data.cellNames[first - batches.codes.begin()]));
    }
    return batches;
}

Batches measureBatches(const Dataset& data, const Column& batches, const Matrix<float>& space, const Progress& progress,
                       const CellSet& flagged) {
    Batches measured;
    if (batches.categories.size() > 1) {
        const CellSet sound = without(allIndices(space.rows()), flagged);
        const std::vector<int> states = statesOf(selectRows(space, sound), progress.silenced());
        parallelInvoke([&] { measured.unspliced = detectionOf(data.unspliced, batches, sound, states, progress); },
                       [&] { measured.spliced = detectionOf(data.spliced, batches, sound, states, progress); });
    }
    return measured;
}

} // namespace veloscope
