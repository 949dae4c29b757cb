// The field on counts: the lineages' own velocity, and what single cells add to it.

#include "core/data/parallel.h"
#include "core/data/vector_math.h"
#include "core/field/field.h"
#include "core/field/kernel.h"
#include "core/field/latent_time.h"
#include "core/field/step_graph.h"
#include "core/field/tangents.h"
#include "core/field/witness.h"
#include "core/lineage/shape/spline.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// The pull of the first, rough walk. It is not the user's κ, which must not change the field.
constexpr double roughKappa = 2;
/// Of each witness, against 1 for the lineage. Together they can bend an arrow, but not turn it round.
constexpr float witnessShare = 0.4F;
/// Up to here every gene is smoothed in every cell.
constexpr int mostSmoothedCells = 30'000;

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

/// All genes' smooth courses together are a curve through the positions. This is the direction of its velocity at each
/// cell; 0 where the segment has none.
Matrix<float> lineageFlow(const Lineages& lineages, const GeneSample& sample) {
    const std::vector<Place>& places = lineages.skeleton.places;
    std::vector<Place> sampled(sample.cells.size());
    std::ranges::transform(sample.cells, sampled.begin(), [&](int cell) { return places[cell]; });
    const Spline spline(lineages.skeleton.segments, 8);
    Matrix<float> flow = spline.slopes(spline.fit(sampled, sample.positions, 0.5), places);
    for (int cell = 0; cell < flow.rows(); ++cell) {
        if (lineages.verdictAt(cell).isDirected()) {
            scaleToUnit(flow.row(cell));
        } else {
            std::ranges::fill(flow.row(cell), 0.0F);
        }
    }
    return flow;
}

/// Counts do not fix a gene's β, so each is taken to move through its own range in about the same time.
void equaliseSpeeds(Witness& witness, const Testimony& testimony, const GeneSample& sample) {
    for (int k = 0; k < testimony.velocities.rows(); ++k) {
        const auto velocities = testimony.velocities.row(k);
        const float rate = sample.spreads[testimony.genes[k]] /
                           std::sqrt(dot(velocities, velocities) / static_cast<float>(velocities.size()));
        witness.weights[testimony.genes[k]] = std::isfinite(rate) ? rate : 0;
    }
}

/// Per analysed gene, how well its velocity agrees with its change along `flow`. This leaves out above all the
/// markers of mature cells, whose u levels off while s still piles up, and which would turn the arrows back there.
std::vector<float> geneAgreements(const GeneSample& sample, const Testimony& testimony, const Matrix<float>& flow) {
    const Matrix<float> changes = product(viewOf(selectRows(sample.axes, testimony.genes)), viewOf(flow).transposed());
    std::vector<float> agreements(sample.axes.rows());
    for (int k = 0; k < changes.rows(); ++k) {
        agreements[testimony.genes[k]] = std::max(0.0F, cosineOf(testimony.velocities.row(k), changes.row(k)));
    }
    return agreements;
}

/// Sets the witnesses' weights, and returns each gene's best agreement.
std::vector<float> weighGenes(std::span<Witness> witnesses, const GeneSample& sample, const Matrix<float>& lineages,
                              const Progress& progress) {
    std::vector<Testimony> testimonies;
    Matrix<float> unweighted(sample.positions.rows(), sample.positions.columns());
    for (Witness& witness : witnesses) {
        const Testimony& testimony = testimonies.emplace_back(witness, sample.unspliced, sample.spliced, 0, progress);
        equaliseSpeeds(witness, testimony, sample);
        testimony.addTo(unweighted, sample.axes, witness.weights);
    }
    Matrix<float> flow = selectRows(lineages, sample.cells);
    std::vector<int> open = allIndices(flow.rows());
    std::erase_if(open, [&](int cell) { return dot(flow.row(cell), flow.row(cell)) > 0; });
    const Matrix<float> rough = open.empty() ? Matrix<float>() : roughFlow(sample, unweighted, progress);
    for (const int cell : open) {
        std::ranges::copy(rough.row(cell), flow.row(cell).begin());
    }
    std::vector<float> best(sample.axes.rows());
    for (std::size_t k = 0; k < witnesses.size(); ++k) {
        const std::vector<float> agreements = geneAgreements(sample, testimonies[k], flow);
        std::ranges::transform(witnesses[k].weights, agreements, witnesses[k].weights.begin(), std::multiplies());
        std::ranges::transform(best, agreements, best.begin(), std::ranges::max);
    }
    return best;
}

Trust trustOf(const Lineages& lineages) {
    Trust trust{{lineages.overallTrust()}, {}, {}};
    for (const Verdict& verdict : lineages.verdicts) {
        trust.regions.push_back({verdict.trust, verdict.statistic});
        trust.overall.statistic = std::max(trust.overall.statistic, verdict.statistic);
    }
    for (const Place place : lineages.skeleton.places) {
        trust.regionOfCell.push_back(place.segment);
    }
    return trust;
}

/// The segment's trust, lowered where the cells' own velocities disagree with their lineage.
std::vector<float> certaintyOf(const Lineages& lineages, const Graph& graph, std::span<const double> agreements) {
    constexpr std::array ceilings{0.0, 0.5, 1.0};
    std::vector<float> certainty;
    for (int cell = 0; const double agreement : averaged(graph, agreements)) {
        certainty.push_back(static_cast<float>(ceilings[static_cast<std::size_t>(lineages.verdictAt(cell++).trust)] *
                                               std::clamp(0.6 + 0.8 * agreement, 0.2, 1.0)));
    }
    return certainty;
}

} // namespace

VelocityField buildField(const PreparedCells& cells, const GeneFits& fits, const Lineages& lineages,
                         const WalkOptions& options, std::uint64_t seed, const Progress& progress) {
    const GeneSample sample = sampleGenes(cells, options.components, seed, progress);
    progress.report("weighing genes", 0);
    VelocityField field;
    field.velocities = lineageFlow(lineages, sample);
    std::array witnesses{fitWitness(fits, true), excessWitness(sample)};
    field.geneWeights = weighGenes(witnesses, sample, field.velocities, progress);

    const auto project = cells.data->cellCount() <= mostSmoothedCells ? projectCells : projectAlongTangents;
    std::vector<Matrix<float>> own = project(cells, sample, witnesses, field.positions, progress);
    std::vector<double> agreements(field.positions.rows());
    for (int cell = 0; cell < field.positions.rows(); ++cell) {
        scaleToUnit(own[0].row(cell));
        scaleToUnit(own[1].row(cell));
        addScaled(own[0].row(cell), 1, own[1].row(cell));
        agreements[cell] = cosineOf(own[0].row(cell), field.velocities.row(cell));
        addScaled(field.velocities.row(cell), witnessShare, own[0].row(cell));
    }
    progress.report("finding where the cells start", 0);
    field.graph = stepGraph(cells, options.neighbours, field.positions, progress);
    field.sources =
        findRoots(field.graph, edgeCosines(field.graph, field.positions, field.velocities, progress), progress);
    field.trust = trustOf(lineages);
    field.certainty = certaintyOf(lineages, field.graph, agreements);
    return field;
}

} // namespace veloscope
