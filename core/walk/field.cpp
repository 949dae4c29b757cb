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

/// The fitted genes among those from `first` on, with their coordinates' velocities, a row for each.
struct Movers {
    std::vector<int> genes;
    Matrix<float> velocities;
};

Movers moversOf(const Matrix<float>& unspliced, const Matrix<float>& spliced, int first, const GeneFits& fits,
                bool counts, const Progress& progress) {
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
            std::ranges::copy(
                coordinateVelocities(fits[gene], unspliced.row(gene - first), spliced.row(gene - first), counts),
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

std::vector<float> onlyFold(int fold, std::vector<float> weights) {
    for (int gene = 0; gene < std::ssize(weights); ++gene) {
        weights[gene] = foldOfGene(gene) == fold ? weights[gene] : 0;
    }
    return weights;
}

/// Per analysed gene, what its velocity is multiplied by before genes are compared. Counts do not fix a gene's β,
/// so each is taken to move through its own range in about the same time.
std::vector<float> geneRates(const GeneSample& sample, const Movers& movers, const Clock& clock, bool counts) {
    std::vector<float> rates(sample.axes.rows());
    for (int k = 0; k < movers.velocities.rows(); ++k) {
        const int gene = movers.genes[k];
        const auto velocities = movers.velocities.row(k);
        const float speed = std::sqrt(dot(velocities, velocities) / static_cast<float>(velocities.size()));
        const double rate = counts ? sample.spreads[gene] / speed : clock.chosen.splicingRates[gene];
        rates[gene] = std::isfinite(rate) ? static_cast<float>(rate) : 0;
    }
    return rates;
}

/// Per analysed gene, the cosine over cells of its velocity with its change along the flow of all genes, or 0 if
/// that is negative. The flow is local, so cycles and several origins need no special care.
std::vector<float> geneAgreements(const GeneSample& sample, const Movers& movers, const Matrix<float>& velocities) {
    const Matrix<float> flow = tangentDirections(sample.graph, sample.positions, velocities);
    const Matrix<float> changes = product(viewOf(selectRows(sample.axes, movers.genes)), viewOf(flow).transposed());
    std::vector<float> agreements(sample.axes.rows());
    for (int k = 0; k < changes.rows(); ++k) {
        agreements[movers.genes[k]] = std::max(0.0F, cosineOf(movers.velocities.row(k), changes.row(k)));
    }
    return agreements;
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
    const int dimensions = sample.axes.columns();

    progress.report("weighing genes", 0);
    const Movers sampled = moversOf(sample.unspliced, sample.spliced, 0, fits, counts, progress);
    std::vector<float> weights = geneRates(sample, sampled, clock, counts);
    const std::array foldWeights{onlyFold(0, weights), onlyFold(1, weights)};
    FoldVelocities sampledFolds;
    Matrix<float> unweighted(sample.positions.rows(), dimensions);
    for (int fold = 0; fold < geneFolds; ++fold) {
        sampledFolds[fold] = Matrix<float>(sample.positions.rows(), dimensions);
        addVelocities(sampled, sample.axes, foldWeights[fold], sampledFolds[fold]);
        addScaled(unweighted.values(), 1, sampledFolds[fold].values());
    }
    VelocityField field;
    field.geneWeights = geneAgreements(sample, sampled, unweighted);
    if (!counts) {
        // The model holds as it stands, and weights would only bend its velocities.
        std::ranges::transform(fits, field.geneWeights.begin(), &GeneFit::ok);
    }
    std::ranges::transform(weights, field.geneWeights, weights.begin(), std::multiplies());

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
        const Movers movers = moversOf(block.unspliced, block.spliced, first, fits, counts, progress);
        addVelocities(movers, sample.axes, weights, field.velocities);
        for (int fold = 0; fold < geneFolds; ++fold) {
            addVelocities(movers, sample.axes, foldWeights[fold], folds[fold]);
        }
    });
    field.graph = stepGraph(cells, options.neighbours, field.positions, progress);
    progress.report("finding where the cells start", 0);
    field.sources = findRoots(field.graph, edgeCosines(field.graph, field.positions, field.velocities), progress);
    field.trust = assessTrust(cells, sample, sampledFolds, field.positions, seed, progress);
    field.certainty = certaintyOf(field, folds);
    return field;
}

} // namespace veloscope
