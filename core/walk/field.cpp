#include "core/walk/field.h"

#include "core/data/parallel.h"
#include "core/data/vector_math.h"
#include "core/walk/kernel.h"
#include "core/walk/latent_time.h"
#include "core/walk/trust.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

using FoldVelocities = std::array<Matrix<float>, geneFolds>;

/// The pull of the first, rough walk. It is not the user's κ, which must not change the field.
constexpr double roughKappa = 4;
constexpr float leastAgreement = 0.2F;

/// The fitted genes among those from `first` on, with their coordinates' velocities, a row for each.
struct Movers {
    std::vector<int> genes;
    Matrix<float> velocities;
};

Movers moversOf(const Matrix<float>& unspliced, const Matrix<float>& spliced, int first, const GeneFits& fits,
                const Clock& clock, bool counts, const Progress& progress) {
    Movers movers;
    for (int gene = first; gene < first + spliced.rows(); ++gene) {
        if (fits[gene].ok()) {
            movers.genes.push_back(gene);
        }
    }
    movers.velocities = Matrix<float>(static_cast<int>(movers.genes.size()), spliced.columns());
    parallelFor(movers.velocities.rows(), 4, [&](int begin, int end) {
        for (int k = begin; k < end; ++k) {
            progress.throwIfCancelled();
            const int gene = movers.genes[k];
            std::ranges::copy(coordinateVelocities(fits[gene], clock.chosen.splicingRates[gene],
                                                   unspliced.row(gene - first), spliced.row(gene - first), counts),
                              movers.velocities.row(k).begin());
        }
    });
    return movers;
}

/// Adds Σ weight · velocity · axis over the genes to each cell's row of `result`.
void addVelocities(const Movers& movers, const Matrix<float>& axes, std::span<const float> weights,
                   Matrix<float>& result) {
    Matrix<float> weighted(movers.velocities.rows(), axes.columns());
    for (int k = 0; k < weighted.rows(); ++k) {
        addScaled(weighted.row(k), weights[movers.genes[k]], axes.row(movers.genes[k]));
    }
    addTransposedProduct(movers.velocities, weighted, result);
}

std::vector<float> weightsOfFold(int fold, int genes) {
    std::vector<float> weights(genes);
    for (int gene = 0; gene < genes; ++gene) {
        weights[gene] = foldOfGene(gene) == fold ? 1 : 0;
    }
    return weights;
}

float cosineOf(std::span<const float> a, std::span<const float> b) {
    const float scale = std::sqrt(dot(a, a)) * std::sqrt(dot(b, b));
    return std::isnormal(scale) ? dot(a, b) / scale : 0;
}

/// The direction in which a first latent time rises, from all fitted genes alike.
Matrix<float> roughFlow(const GeneSample& sample, const Matrix<float>& velocities, const Progress& progress) {
    const Graph& graph = sample.graph;
    const std::vector<float> cosines = edgeCosines(graph, sample.positions, velocities);
    const std::vector<double> times = timeSinceRoots(graph, gaussianCosineWalk(graph, cosines, INFINITY, -roughKappa),
                                                     findRoots(graph, cosines, progress), progress);
    Matrix<float> slopes(graph.rows, sample.positions.columns());
    for (int cell = 0; cell < graph.rows; ++cell) {
        for (const int other : graph.rowIndices(cell)) {
            const auto rise = static_cast<float>(times[other] - times[cell]);
            addScaled(slopes.row(cell), rise, sample.positions.row(other));
            addScaled(slopes.row(cell), -rise, sample.positions.row(cell));
        }
    }
    return tangentDirections(graph, sample.positions, slopes);
}

std::vector<float> agreeingGenes(const GeneSample& sample, const Movers& movers, const Matrix<float>& flow) {
    const Matrix<float> changes = product(viewOf(selectRows(sample.axes, movers.genes)), viewOf(flow).transposed());
    std::vector<float> weights(sample.axes.rows());
    for (int k = 0; k < changes.rows(); ++k) {
        weights[movers.genes[k]] = cosineOf(movers.velocities.row(k), changes.row(k)) > leastAgreement ? 1 : 0;
    }
    if (std::ranges::count(weights, 1.0F) < 3) {
        for (const int gene : movers.genes) {
            weights[gene] = 1;
        }
    }
    return weights;
}

/// How well two halves of the genes, none left out for disagreeing, agree on the way along the cells.
std::vector<float> certaintyOf(const VelocityField& field, const FoldVelocities& folds) {
    const Matrix<float> first = tangentDirections(field.graph, field.positions, folds[0]);
    const Matrix<float> second = tangentDirections(field.graph, field.positions, folds[1]);
    std::vector<double> agreement(first.rows());
    for (int cell = 0; cell < first.rows(); ++cell) {
        agreement[cell] = dot(first.row(cell), second.row(cell));
    }
    std::vector<float> certainty;
    for (const double value : averaged(field.graph, agreement)) {
        certainty.push_back(static_cast<float>(std::clamp(value, 0.0, 1.0)));
    }
    return certainty;
}

} // namespace

VelocityField buildField(const PreparedCells& cells, const GeneFits& fits, const Clock& clock,
                         const WalkOptions& options, std::uint64_t seed, const Progress& progress) {
    const bool counts = cells.moments->isSmoothed();
    const GeneSample sample = sampleGenes(cells, options.components, seed, progress);
    const int genes = sample.axes.rows();
    const int dimensions = sample.axes.columns();
    const std::array foldWeights{weightsOfFold(0, genes), weightsOfFold(1, genes)};

    progress.report("weighing genes", 0);
    const Movers sampled = moversOf(sample.unspliced, sample.spliced, 0, fits, clock, counts, progress);
    FoldVelocities sampledFolds;
    Matrix<float> unweighted(sample.positions.rows(), dimensions);
    for (int fold = 0; fold < geneFolds; ++fold) {
        sampledFolds[fold] = Matrix<float>(sample.positions.rows(), dimensions);
        addVelocities(sampled, sample.axes, foldWeights[fold], sampledFolds[fold]);
        addScaled(unweighted.values(), 1, sampledFolds[fold].values());
    }
    VelocityField field;
    field.geneWeights = agreeingGenes(sample, sampled, roughFlow(sample, unweighted, progress));

    field.positions = field.velocities = Matrix<float>(cells.data->cellCount(), dimensions);
    FoldVelocities folds{field.velocities, field.velocities};
    Matrix<float> coordinates;
    cells.moments->forEachBlock(progress, "projecting velocities", [&](const MomentBlock& block, int first) {
        if (coordinates.rows() != block.spliced.rows()) {
            coordinates = Matrix<float>(block.spliced.rows(), block.spliced.columns());
        }
        parallelFor(coordinates.rows(), 8, [&](int begin, int end) {
            for (int row = begin; row < end; ++row) {
                geneCoordinates(block.spliced.row(row), counts, sample.centres[first + row], coordinates.row(row));
            }
        });
        std::vector<int> places = allIndices(coordinates.rows());
        std::ranges::transform(places, places.begin(), [first](int row) { return first + row; });
        addTransposedProduct(coordinates, selectRows(sample.axes, places), field.positions);
        const Movers movers = moversOf(block.unspliced, block.spliced, first, fits, clock, counts, progress);
        addVelocities(movers, sample.axes, field.geneWeights, field.velocities);
        for (int fold = 0; fold < geneFolds; ++fold) {
            addVelocities(movers, sample.axes, foldWeights[fold], folds[fold]);
        }
    });
    field.graph = neighbourGraph(field.positions, options.neighbours, progress);
    field.trust = assessTrust(cells, sample, sampledFolds, field.positions, seed, progress);
    field.certainty = certaintyOf(field, folds);
    return field;
}

} // namespace veloscope
