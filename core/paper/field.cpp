#include "core/data/parallel.h"
#include "core/data/vector_math.h"
#include "core/dynamics/estimator.h"
#include "core/dynamics/kernel.h"
#include "core/dynamics/step_graph.h"
#include "core/paper/genes/cell_estimates.h"
#include "core/paper/trust.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// The fits must outlive it. Each fitted gene has the weight 1.
VelocityEstimator fitEstimator(const GeneFits& fits) {
    auto weights = mapped<float>(fits, &GeneFit::ok);
    const auto follow = [&fits](int gene, std::span<const float> unspliced, std::span<const float> spliced) {
        std::vector<float> velocities = cellVelocities(fits[gene], unspliced, spliced);
        std::ranges::replace_if(velocities, [](float velocity) { return !(std::abs(velocity) < 1e15F); }, 0.0F);
        return velocities;
    };
    return {follow, std::move(weights)};
}

/// How well the two halves of the genes agree on the way along the cells, lowered where the evidence is poor.
std::vector<float> certaintyOf(const VelocityField& field, std::span<const Matrix<float>> folds,
                               const Progress& progress) {
    progress.report("checking the direction", 0.7);
    const Matrix<float> first = tangentDirections(*field.graph, field.positions, folds[0], progress);
    const Matrix<float> second = tangentDirections(*field.graph, field.positions, folds[1], progress);
    auto agreement = tabulate<double>(first.rows(), [&](int cell) { return dot(first.row(cell), second.row(cell)); });
    constexpr std::array ceilings{0.3, 0.65, 1.0};
    const double ceiling = ceilings[static_cast<std::size_t>(field.trust.overall.level)];
    return mapped<float>(averaged(*field.graph, agreement),
                         [&](const double value) { return static_cast<float>(ceiling * std::clamp(value, 0.0, 1.0)); });
}

} // namespace

std::vector<RateLine> fittedLines(const GeneFits& fits) {
    return mapped<RateLine>(fits, [](const GeneFit& fit) {
        return fit.ok() ? RateLine{static_cast<float>(fit.curve.velocity({1, 0})),
                                   static_cast<float>(fit.curve.velocity({0, 1}))}
                        : RateLine();
    });
}

VelocityField perGeneField(const PreparedCells& cells, const GeneFits& fits, const Clock& clock,
                           const WalkOptions& options, std::uint64_t seed, const Progress& progress) {
    const GeneSample sample = sampleGenes(cells, options.components, seed, progress);
    progress.report("weighing genes", 0);
    const VelocityEstimator all = fitEstimator(fits);
    const VelocityBlock sampled(all, sample.unspliced, sample.spliced, 0, progress);
    std::array<VelocityEstimator, geneFolds> folds{all, all};
    std::array<Matrix<float>, geneFolds> sampledFolds;
    for (int fold = 0; fold < geneFolds; ++fold) {
        for (const int gene : sampled.genes) {
            const double rate = clock.chosen.splicingRates[gene];
            folds[fold].weights[gene] = foldOfGene(gene) == fold && std::isfinite(rate) ? static_cast<float>(rate) : 0;
        }
        sampledFolds[fold] = Matrix<float>(sample.positions.rows(), sample.positions.columns());
        sampled.addTo(sampledFolds[fold], sample.axes, folds[fold].weights);
    }
    VelocityField field;
    field.geneWeights = all.weights;
    field.flagged = cells.flagged;
    const std::vector<Matrix<float>> velocities = projectCells(cells, sample, folds, field.positions, progress);
    field.velocities = velocities[0];
    addScaled(field.velocities.values(), 1, velocities[1].values());
    progress.report("checking the direction", 0);
    parallelInvoke([&] { field.trust = assessTrust(sample, sampledFolds, field.positions, seed, progress); },
                   [&] {
                       field.graph = std::make_shared<const Graph>(
                           stepGraph(cells, options.neighbours, field.positions, progress));
                   });
    field.certainty = certaintyOf(field, velocities, progress);
    return field;
}

} // namespace veloscope
