#include "core/field/field.h"

#include "core/data/parallel.h"
#include "core/data/vector_math.h"
#include "core/field/kernel.h"
#include "core/field/latent_time.h"
#include "core/field/step_graph.h"
#include "core/field/trust.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

using FoldVelocities = std::array<Matrix<float>, geneFolds>;

/// The pull of the first, rough walk. It is not the user's κ, which must not change the field.
constexpr double roughKappa = 2;

/// The wanted genes among those from `first` on, with their coordinates' velocities, a row for each.
struct Movers {
    std::vector<int> genes;
    Matrix<float> velocities;
};

Movers moversOf(const Matrix<float>& unspliced, const Matrix<float>& spliced, int first, const GeneFits& fits,
                const std::function<bool(int)>& wanted, bool counts, const Progress& progress) {
    Movers movers;
    for (int gene = first; gene < first + spliced.rows(); ++gene) {
        if (wanted(gene)) {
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

/// The direction in which a first latent time rises, from all fitted genes alike.
Matrix<float> roughFlow(const GeneSample& sample, const Matrix<float>& velocities, const Progress& progress) {
    const Graph& graph = sample.graph;
    const std::vector<float> cosines = edgeCosines(graph, sample.positions, velocities, progress);
    const std::vector<double> times =
        timeSinceRoots(graph, gaussianCosineWalk(graph, cosines, INFINITY, -roughKappa, progress),
                       findRoots(graph, cosines, progress), progress);
    std::vector<float> rises(graph.indices.size());
    for (int cell = 0; cell < graph.rows; ++cell) {
        for (std::int64_t e = graph.offsets[cell]; e < graph.offsets[cell + 1]; ++e) {
            rises[e] = static_cast<float>(times[graph.indices[e]] - times[cell]);
        }
    }
    return leaningDirections(graph, sample.positions, rises, progress);
}

/// Per analysed gene, how well its velocity agrees with its change along `flow`. This leaves out above all the
/// markers of mature cells, whose u levels off while s still piles up, and which would turn the arrows back there.
std::vector<float> geneAgreements(const GeneSample& sample, const Movers& movers, const Matrix<float>& flow) {
    const Matrix<float> changes = product(viewOf(selectRows(sample.axes, movers.genes)), viewOf(flow).transposed());
    std::vector<float> agreements(sample.axes.rows());
    for (int k = 0; k < changes.rows(); ++k) {
        agreements[movers.genes[k]] = std::max(0.0F, cosineOf(movers.velocities.row(k), changes.row(k)));
    }
    return agreements;
}

/// How well the two halves of the genes agree on the way along the cells. Genes that were chosen for agreeing
/// would do so even without kinetics, so the result is lowered where the evidence for those is poor.
std::vector<float> certaintyOf(const VelocityField& field, const FoldVelocities& folds, const Progress& progress) {
    progress.report("checking the direction", 0.7);
    const Matrix<float> first = tangentDirections(field.graph, field.positions, folds[0], progress);
    const Matrix<float> second = tangentDirections(field.graph, field.positions, folds[1], progress);
    std::vector<double> agreement(first.rows());
    for (int cell = 0; cell < first.rows(); ++cell) {
        agreement[cell] = dot(first.row(cell), second.row(cell));
    }
    constexpr std::array ceilings{0.3, 0.65, 1.0};
    const double ceiling = ceilings[static_cast<std::size_t>(field.trust.overall.level)];
    std::vector<float> certainty;
    for (const double value : averaged(field.graph, agreement)) {
        certainty.push_back(static_cast<float>(ceiling * std::clamp(value, 0.0, 1.0)));
    }
    return certainty;
}

/// Sets the positions of all cells, and returns their velocities from each fold's genes.
FoldVelocities projectCells(const PreparedCells& cells, const GeneFits& fits, const GeneSample& sample,
                            std::span<const float> weights, Matrix<float>& positions, const Progress& progress) {
    const bool counts = cells.moments->isSmoothed();
    positions = Matrix<float>(cells.data->cellCount(), sample.axes.columns());
    FoldVelocities folds{positions, positions};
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
        std::vector<int> genes(coordinates.rows());
        std::iota(genes.begin(), genes.end(), first);
        addTransposedProduct(coordinates, selectRows(sample.axes, genes), positions);
        for (int fold = 0; fold < geneFolds; ++fold) {
            const auto wanted = [&](int gene) { return foldOfGene(gene) == fold && weights[gene] > 0; };
            addVelocities(moversOf(block.unspliced, block.spliced, first, fits, wanted, counts, progress), sample.axes,
                          weights, folds[fold]);
        }
    });
    return folds;
}

Matrix<float> sumOf(const FoldVelocities& folds) {
    Matrix<float> sum = folds[0];
    addScaled(sum.values(), 1, folds[1].values());
    return sum;
}

} // namespace

VelocityField buildField(const PreparedCells& cells, const GeneFits& fits, const Clock& clock,
                         const WalkOptions& options, std::uint64_t seed, const Progress& progress) {
    const bool counts = cells.moments->isSmoothed();
    const GeneSample sample = sampleGenes(cells, options.components, seed, progress);

    progress.report("weighing genes", 0);
    const auto fitted = [&](int gene) { return fits[gene].ok(); };
    const Movers sampled = moversOf(sample.unspliced, sample.spliced, 0, fits, fitted, counts, progress);
    std::vector<float> weights = geneRates(sample, sampled, clock, counts);
    FoldVelocities unweighted;
    for (int fold = 0; fold < geneFolds; ++fold) {
        unweighted[fold] = Matrix<float>(sample.positions.rows(), sample.positions.columns());
        addVelocities(sampled, sample.axes, onlyFold(fold, weights), unweighted[fold]);
    }
    VelocityField field;
    // Where the model holds as it stands, weights would only bend its velocities.
    if (counts) {
        field.geneWeights = geneAgreements(sample, sampled, roughFlow(sample, sumOf(unweighted), progress));
    }
    if (std::ranges::none_of(field.geneWeights, [](float weight) { return weight > 0; })) {
        field.geneWeights.resize(fits.size());
        std::ranges::transform(fits, field.geneWeights.begin(), &GeneFit::ok);
    }
    std::ranges::transform(weights, field.geneWeights, weights.begin(), std::multiplies());

    const FoldVelocities folds = projectCells(cells, fits, sample, weights, field.positions, progress);
    field.velocities = sumOf(folds);
    progress.report("finding where the cells start", 0);
    parallelInvoke([&] { field.trust = assessTrust(cells, sample, unweighted, field.positions, seed, progress); },
                   [&] {
                       field.graph = stepGraph(cells, options.neighbours, field.positions, progress);
                       const std::vector<float> cosines =
                           edgeCosines(field.graph, field.positions, field.velocities, progress);
                       field.sources = findRoots(field.graph, cosines, progress);
                   });
    field.certainty = certaintyOf(field, folds, progress);
    return field;
}

} // namespace veloscope
