#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "core/dynamics/flow_graph.h"
#include "core/dynamics/kernel.h"
#include "core/dynamics/tangents.h"
#include "core/lineage/direction/reasons.h"
#include "core/lineage/graph/spline.h"
#include "core/lineage/model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

/// The pull of the first, rough walk. It is not the user's κ, which must not change the field.
constexpr double roughKappa = 2;
/// Of each estimator, against 1 for the lineage. Together they can bend an arrow, but not turn it round.
constexpr float ownShare = 0.4F;
/// A lead too faint for a verdict is still a better guess than single cells' velocities, from this t value on.
constexpr double guidingLead = 2.5;
/// Up to here every gene is smoothed in every cell.
constexpr int mostSmoothedCells = 30'000;
/// A gene whose layers correlate less gets no line.
constexpr double leastCorrelation = 0.1;
/// The share of the cells, those with most of a gene, that are taken to be at its steady state.
constexpr double steadyShare = 0.05;

/// How far u is above its straight line on s, which assumes nothing of transcription.
RateLine excessLine(std::span<const float> u, std::span<const float> s) {
    const auto cells = static_cast<double>(u.size());
    const double meanU = std::reduce(u.begin(), u.end(), 0.0) / cells;
    const double meanS = std::reduce(s.begin(), s.end(), 0.0) / cells;
    const double varianceU = dot(u, u) / cells - meanU * meanU;
    const double varianceS = dot(s, s) / cells - meanS * meanS;
    const double covariance = dot(u, s) / cells - meanU * meanS;
    const double slope = covariance / varianceS;
    return varianceU > 1e-4 * meanU * meanU && varianceS > 1e-4 * meanS * meanS &&
                   covariance > leastCorrelation * std::sqrt(varianceU * varianceS)
               ? RateLine{1, static_cast<float>(-slope), static_cast<float>(slope * meanS - meanU)}
               : RateLine();
}

/// How far u is above the line from the origin through the highest cells (La Manno et al. 2018).
RateLine steadyLine(std::span<const float> u, std::span<const float> s) {
    std::vector<double> heights(u.size());
    std::ranges::transform(
        u, s, heights.begin(),
        [topU = std::ranges::max(u), topS = std::ranges::max(s)](float a, float b) { return a / topU + b / topS; });
    const double least = quantile(heights, 1 - steadyShare);
    double products = 0;
    double squares = 1e-30;
    for (std::size_t cell = 0; cell < u.size(); ++cell) {
        products += heights[cell] >= least ? u[cell] * s[cell] : 0;
        squares += heights[cell] >= least ? s[cell] * s[cell] : 0;
    }
    return {1, static_cast<float>(-products / squares)};
}

std::array<VelocityEstimator, 2> estimatorsOf(const GeneSample& sample, std::vector<RateLine> steady) {
    std::vector<RateLine> excess(sample.spliced.rows());
    const bool given = !steady.empty();
    steady.resize(excess.size());
    parallelEach(sample.spliced.rows(), 1, [&](int gene) {
        excess[gene] = excessLine(sample.unspliced.row(gene), sample.spliced.row(gene));
        if (!given && excess[gene].byU > 0) {
            steady[gene] = steadyLine(sample.unspliced.row(gene), sample.spliced.row(gene));
        }
    });
    return {lineEstimator(std::move(steady)), lineEstimator(std::move(excess))};
}

/// The direction in which a first latent time rises, from all genes alike.
Matrix<float> roughFlow(const GeneSample& sample, const Matrix<float>& velocities, const Progress& progress) {
    const Graph& graph = sample.graph;
    const std::vector<float> cosines = edgeCosines(graph, sample.positions, velocities, progress);
    const std::vector<double> times = timeSinceRoots(
        graph, gaussianCosineWalk(graph, cosines, INFINITY, -roughKappa, progress),
        findSources(std::make_shared<const Graph>(graph), sample.positions, velocities, progress.silenced()).sources,
        progress);
    std::vector<float> rises(graph.indices.size());
    for (int cell = 0; cell < graph.rows; ++cell) {
        for (std::int64_t e = graph.offsets[cell]; e < graph.offsets[cell + 1]; ++e) {
            rises[e] = static_cast<float>(times[graph.indices[e]] - times[cell]);
        }
    }
    return leaningDirections(graph, sample.positions, rises, progress);
}

/// All genes' smooth trends together are a curve through the positions. This is the direction of its velocity at each
/// cell; 0 where nothing hints at one.
Matrix<float> lineageFlow(const Lineages& lineages, const GeneSample& sample) {
    const std::vector<Place>& places = lineages.skeleton.places;
    const Spline spline(lineages.skeleton.segments, 8);
    Matrix<float> flow = spline.slopes(spline.fit(pick(places, sample.cells), sample.positions, 0.5), places);
    for (int cell = 0; cell < flow.rows(); ++cell) {
        if (const Verdict verdict = lineages.verdictAt(cell); verdict.isDirected() || verdict.statistic > guidingLead) {
            scaleToUnit(flow.row(cell));
        } else {
            std::ranges::fill(flow.row(cell), 0.0F);
        }
    }
    return flow;
}

/// Counts do not fix a gene's β, so each is taken to move through its own range in about the same time.
void equaliseSpeeds(VelocityEstimator& estimator, const VelocityBlock& block, const GeneSample& sample) {
    for (int k = 0; k < block.velocities.rows(); ++k) {
        const auto velocities = block.velocities.row(k);
        const float rate = sample.spreads[block.genes[k]] /
                           std::sqrt(dot(velocities, velocities) / static_cast<float>(velocities.size()));
        estimator.weights[block.genes[k]] = std::isfinite(rate) ? rate : 0;
    }
}

/// Per analysed gene, how well its velocity agrees with its change along `flow`. This leaves out above all the
/// markers of mature cells, whose u levels off while s still piles up, and which would turn the arrows back there.
std::vector<float> geneAgreements(const GeneSample& sample, const VelocityBlock& block, const Matrix<float>& flow) {
    const Matrix<float> changes = product(viewOf(selectRows(sample.axes, block.genes)), viewOf(flow).transposed());
    std::vector<float> agreements(sample.axes.rows());
    for (int k = 0; k < changes.rows(); ++k) {
        agreements[block.genes[k]] = std::max(0.0F, cosineOf(block.velocities.row(k), changes.row(k)));
    }
    return agreements;
}

/// Sets the estimators' weights, and returns each gene's best agreement.
std::vector<float> weighGenes(std::span<VelocityEstimator> estimators, const GeneSample& sample,
                              const Matrix<float>& lineages, const Progress& progress) {
    std::vector<VelocityBlock> blocks;
    Matrix<float> unweighted(sample.positions.rows(), sample.positions.columns());
    for (VelocityEstimator& estimator : estimators) {
        const VelocityBlock& block = blocks.emplace_back(estimator, sample.unspliced, sample.spliced, 0, progress);
        equaliseSpeeds(estimator, block, sample);
        block.addTo(unweighted, sample.axes, estimator.weights);
    }
    Matrix<float> flow = selectRows(lineages, sample.cells);
    std::vector<int> open =
        indicesWhere(flow.rows(), [&](int cell) { return !(dot(flow.row(cell), flow.row(cell)) > 0); });
    const Matrix<float> rough = open.empty() ? Matrix<float>() : roughFlow(sample, unweighted, progress);
    for (const int cell : open) {
        std::ranges::copy(rough.row(cell), flow.row(cell).begin());
    }
    std::vector<float> best(sample.axes.rows());
    for (std::size_t k = 0; k < estimators.size(); ++k) {
        const std::vector<float> agreements = geneAgreements(sample, blocks[k], flow);
        std::ranges::transform(estimators[k].weights, agreements, estimators[k].weights.begin(), std::multiplies());
        std::ranges::transform(best, agreements, best.begin(), std::ranges::max);
    }
    return best;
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

VelocityField lineageField(const PreparedCells& cells, const Lineages& lineages, std::vector<RateLine> steadyStates,
                           const WalkOptions& options, std::uint64_t seed, const Progress& progress) {
    const GeneSample sample = sampleGenes(cells, options.components, seed, progress);
    progress.report("weighing genes", 0);
    VelocityField field;
    field.velocities = lineageFlow(lineages, sample);
    std::array<VelocityEstimator, 2> both;
    std::span<VelocityEstimator> estimators;
    field.geneWeights.resize(cells.genes.size());
    if (cells.data->hasUnspliced()) {
        estimators = both = estimatorsOf(sample, std::move(steadyStates));
        field.geneWeights = weighGenes(estimators, sample, field.velocities, progress);
    }

    const auto project = cells.data->cellCount() <= mostSmoothedCells ? projectCells : projectAlongTangents;
    std::vector<Matrix<float>> own = project(cells, sample, estimators, field.positions, progress);
    std::vector<double> agreements(field.positions.rows());
    for (int cell = 0; cell < field.positions.rows() && !own.empty(); ++cell) {
        scaleToUnit(own[0].row(cell));
        scaleToUnit(own[1].row(cell));
        addScaled(own[0].row(cell), 1, own[1].row(cell));
        agreements[cell] = cosineOf(own[0].row(cell), field.velocities.row(cell));
        addScaled(field.velocities.row(cell), ownShare, own[0].row(cell));
    }
    field.arrowRule = ArrowRule::Advance;
    field.flagged = cells.flagged;
    field.graph =
        std::make_shared<const Graph>(lineageSteps(cells, lineages, options.neighbours, field.positions, progress));
    field.trust = trustOf(lineages, cells.data->hasUnspliced());
    field.certainty = certaintyOf(lineages, *field.graph, agreements);
    return field;
}

} // namespace veloscope
