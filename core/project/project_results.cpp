#include "core/project/project_results.h"

#include "core/io/anndata/elements.h"
#include "core/lineage/direction/reasons.h"
#include "core/paper/model.h"
#include "core/preprocess/gene_groups.h"
#include "core/project/lineage_results.h"
#include "core/project/project_input.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

void visitCells(const auto& part, auto& cells) {
    part("neighbour_indices", cells.neighbours.indices, cells.data->cellCount());
    part("neighbour_distances", cells.neighbours.distances, cells.data->cellCount(),
         cells.neighbours.indices.columns());
    part("representation", cells.representation);
    part("warnings", cells.warnings);
}

void visitScores(const auto& part, auto& scores, int inputCells) {
    part("doublet_score", scores.doublet, inputCells);
    part("damage_score", scores.damage, inputCells);
    part("ambient_samples", scores.ambientSamples);
}

/// The measures are quickly taken again.
void loadQuality(const Loader& part, Analysis& analysis, PreparedCells& cells, const Progress& progress) {
    Quality quality = measureQuality(*analysis.input, analysis.settings.quality, progress);
    visitScores(part, quality.scores, analysis.input->cellCount());
    analysis.quality = std::make_shared<const Quality>(std::move(quality));
    analysis.screening = std::make_shared<const Screening>(screeningOf(analysis));
    flagCells(cells, analysis.screening->flagged);
    part.require(std::ranges::none_of(cells.neighbours.indices.values(),
                                      [isFlagged = membership(cells.flagged, cells.data->cellCount())](int cell) {
                                          return isFlagged[cell] != 0;
                                      }),
                 "doublet_score", "does not fit the cells' neighbours");
}

void visitClock(const auto& part, auto& clock, int cells, int genes) {
    part("shared_time", clock.chosen.sharedTime, cells);
    part("splicing_rates", clock.chosen.splicingRates, genes);
    part("other_shared_time", clock.other.sharedTime, cells);
    part("other_splicing_rates", clock.other.splicingRates, genes);
    part("gene_agreement", clock.geneAgreement, genes);
    part("pair_agreement", clock.pairAgreement);
    if (part.has("of_lineages")) { // format 1 has not
        part("of_lineages", clock.ofLineages);
        part("in_hours", clock.inHours);
        part("lineage_unit", clock.lineageUnit);
    }
    part("warnings", clock.warnings);
}

void visitField(const auto& part, auto& field, int cells, int genes) {
    part("positions", field.positions, cells);
    part("velocities", field.velocities, cells, field.positions.columns());
    part("gene_weights", field.geneWeights, genes);
    part("certainty", field.certainty, cells);
    part("trust_regions", field.trust.regionOfCell, cells);
}

void visitBandwidth(const auto& part, auto& curve) {
    part("epsilons", curve.epsilons);
    part("errors", curve.errors, std::ssize(curve.epsilons));
    part("best", curve.best);
    part("interior_minimum", curve.interiorMinimum);
    part("rule", curve.rule);
    part("dimension", curve.dimension);
}

void visitWalk(const auto& part, auto& walk, auto& latent, int cells) {
    part("epsilon", walk.epsilon);
    part("latent_time", latent.times, cells);
    part("warnings", latent.warnings);
}

void visitFits(const auto& part, auto& fits, auto& covariances) {
    using enum FitStatus;
    column<double>(part, "alpha", fits, MEMBER(curve.alpha));
    column<double>(part, "gamma", fits, MEMBER(curve.gamma));
    column<double>(part, "scale", fits, MEMBER(curve.scale));
    column<double>(part, "switch", fits, MEMBER(curve.switchTime));
    column<double>(part, "duration", fits, MEMBER(curve.duration));
    column<double>(part, "basal", fits, MEMBER(curve.basal));
    column<double>(part, "noise_u", fits, MEMBER(noise.unspliced));
    column<double>(part, "noise_s", fits, MEMBER(noise.spliced));
    column<double>(part, "root_offset", fits, MEMBER(rootOffset));
    column<double>(part, "root_noise_u", fits, MEMBER(rootNoise.unspliced));
    column<double>(part, "root_noise_s", fits, MEMBER(rootNoise.spliced));
    column<double>(part, "waiting_share", fits, MEMBER(waitingShare));
    column<double>(part, "explained", fits, MEMBER(explained));
    column<double>(part, "log_likelihood", fits, MEMBER(logLikelihood));
    column<double>(part, "alpha_over_beta", fits, MEMBER(alphaOverBeta.value));
    column<double>(part, "alpha_over_beta_lo", fits, MEMBER(alphaOverBeta.low));
    column<double>(part, "alpha_over_beta_hi", fits, MEMBER(alphaOverBeta.high));
    column<double>(part, "gamma_over_beta", fits, MEMBER(gammaOverBeta.value));
    column<double>(part, "gamma_over_beta_lo", fits, MEMBER(gammaOverBeta.low));
    column<double>(part, "gamma_over_beta_hi", fits, MEMBER(gammaOverBeta.high));
    column<double>(part, "steady_ratio", fits, MEMBER(steadyRatio.value));
    column<double>(part, "steady_ratio_lo", fits, MEMBER(steadyRatio.low));
    column<double>(part, "steady_ratio_hi", fits, MEMBER(steadyRatio.high));
    column<double>(part, "switch_time", fits, MEMBER(switchTime.value));
    column<double>(part, "switch_time_lo", fits, MEMBER(switchTime.low));
    column<double>(part, "switch_time_hi", fits, MEMBER(switchTime.high));
    keyColumn(part, "status", fits, MEMBER(status), statusKey,
              std::array{Ok, NotAnalysed, TooFewCounts, NoVariation, Unrelated, PoorFit});
    keyColumn(part, "stage", fits, MEMBER(curve.stage), stageKey, std::array{Stage::On, Stage::Off, Stage::Switch});
    column<std::int32_t>(part, "projected", fits, MEMBER(estimator));
    column<std::int32_t>(part, "smoothed", fits, MEMBER(smoothed));
    column<std::int32_t>(part, "ambiguous", fits, MEMBER(ambiguous));
    part("covariance", covariances, static_cast<int>(fits.size()), curveParameters * curveParameters);
}

void saveFits(const Saver& part, const GeneFits& fits) {
    Matrix<double> covariances(static_cast<int>(fits.size()), curveParameters * curveParameters);
    for (int gene = 0; gene < std::ssize(fits); ++gene) {
        std::ranges::copy(fits[gene].covariance, covariances.row(gene).begin());
    }
    visitFits(part, fits, covariances);
}

bool isUsableCurve(const GeneFit& fit) {
    const Curve& curve = fit.curve;
    const double all = curve.alpha + curve.gamma + curve.scale + curve.duration + fit.noise.unspliced +
                       fit.noise.spliced + curve.basal + fit.rootOffset + fit.rootNoise.unspliced +
                       fit.rootNoise.spliced + fit.waitingShare;
    return std::isfinite(all) && std::min({curve.gamma, curve.scale, curve.duration}) > 0 &&
           (curve.stage != Stage::Switch || (curve.switchTime >= 0 && std::isfinite(curve.switchTime)));
}

GeneFits loadFits(const Loader& part, const std::vector<int>& genes) {
    GeneFits fits(genes.size());
    Matrix<double> covariances;
    visitFits(part, fits, covariances);
    for (int gene = 0; gene < std::ssize(fits); ++gene) {
        GeneFit& fit = fits[gene];
        fit.gene = genes[gene];
        std::ranges::copy(covariances.row(gene), fit.covariance.begin());
        part.require(!fit.hasCurve() || isUsableCurve(fit), "status", "calls a gene fitted whose rates are impossible");
    }
    return fits;
}

/// The overall evidence, then each region's.
void visitTrust(const auto& part, auto& evidence) {
    keyColumn(part, "trust_levels", evidence, MEMBER(level), trustKey, trustLevels);
    column<double>(part, "trust_statistics", evidence, MEMBER(statistic));
    column<double>(part, "trust_controls", evidence, MEMBER(control));
}

VelocityField loadField(const Loader& part, const Analysis& analysis, const CellSet& flagged, int cells, int genes) {
    VelocityField field;
    field.flagged = flagged;
    visitField(part, field, cells, genes);
    std::vector<Evidence> evidence;
    visitTrust(part, evidence);
    part.require(!evidence.empty(), "trust_levels", "is empty");
    field.trust.overall = evidence.front();
    field.trust.regions.assign(evidence.begin() + 1, evidence.end());
    part.requireBelow("trust_regions", field.trust.regionOfCell, std::ssize(field.trust.regions));
    part.requireFinite("positions", field.positions.values());
    part.requireFinite("velocities", field.velocities.values());
    part.requireFinite("gene_weights", field.geneWeights);
    // The reasons are not stored, but follow from what is.
    if (analysis.lineages) {
        field.trust = trustOf(*analysis.lineages, analysis.input->hasUnspliced());
        field.arrowRule = ArrowRule::Advance;
    } else {
        field.trust.overall.reason =
            describe(field.trust.overall) + (analysis.isOfCounts()
                                                 ? " This verdict is an earlier version's, which could take resting "
                                                   "cells for moving ones. Bring the analysis up to date."
                                                 : "");
    }
    return field;
}

Sparse<double> loadTransitions(const Hdf5Node& element, int cells, const Progress& progress) {
    if (matrixShape(element) != std::array<std::int64_t, 2>{cells, cells}) {
        element.fail("has the wrong shape");
    }
    Sparse<double> transitions = readSparse<double>(element, progress);
    for (int cell = 0; cell < cells; ++cell) {
        const std::span<const double> row = transitions.rowValues(cell);
        const bool sumsToOne = std::abs(std::accumulate(row.begin(), row.end(), 0.0) - 1) < 1e-6;
        if (!sumsToOne || std::ranges::min(row) < 0) {
            element.fail(fmt::format("has no probabilities that sum to 1 in row {}", cell));
        }
    }
    return transitions;
}

} // namespace

void writeResults(const ElementWriter& results, const Analysis& analysis) {
    const Saver saver(results);
    const int cells = analysis.data().cellCount();
    const int genes = static_cast<int>(analysis.fits->size());
    if (!analysis.quality->empty()) {
        visitScores(saver["quality"], analysis.quality->scores, 0);
    }
    const Saver prepared = saver["cells"];
    visitCells(prepared, *analysis.cells);
    prepared.link("components", "/obsm/X_pca");
    saveFits(saver["fits"], *analysis.fits);
    saveLineageResults(saver, analysis);
    visitClock(saver["clock"], *analysis.clock, cells, genes);
    const Saver field = saver["field"];
    visitField(field, *analysis.field, cells, genes);
    std::vector<Evidence> evidence = analysis.field->trust.regions;
    evidence.insert(evidence.begin(), analysis.field->trust.overall);
    visitTrust(field, evidence);
    visitBandwidth(saver["bandwidth"], *analysis.bandwidth);
    const Saver walk = saver["walk"];
    visitWalk(walk, *analysis.walk, *analysis.latent, cells);
    walk("roots", analysis.latent->roots);
    walk.link("transitions", "/obsp/T_fwd");
}

void readResults(const Hdf5Node& results, PreparedCells cells, Analysis& analysis, const Progress& progress) {
    const Loader loader(results, progress);
    const int cellCount = cells.data->cellCount();
    const int geneCount = static_cast<int>(cells.genes.size());

    const Loader prepared = loader["cells"];
    visitCells(prepared, cells);
    prepared("components", cells.components, cellCount);
    prepared.requireFinite("components", cells.components.values());
    prepared.requireFinite("neighbour_distances", cells.neighbours.distances.values());
    prepared.requireBelow("neighbour_indices", cells.neighbours.indices.values(), cellCount);
    if (loader.has("quality")) {
        loadQuality(loader["quality"], analysis, cells, progress);
    }

    analysis.fits = std::make_shared<const GeneFits>(loadFits(loader["fits"], cells.genes));
    loadLineageResults(loader, cellCount, geneCount, analysis);
    Clock clock;
    visitClock(loader["clock"], clock, cellCount, geneCount);
    analysis.clock = std::make_shared<const Clock>(std::move(clock));
    analysis.field = std::make_shared<const VelocityField>(
        loadField(loader["field"], analysis, cells.flagged, cellCount, geneCount));

    BandwidthCurve curve;
    visitBandwidth(loader["bandwidth"], curve);
    const auto isPositive = [](double value) { return value > 0 && std::isfinite(value); };
    loader.require(!curve.epsilons.empty() && std::ranges::all_of(curve.epsilons, isPositive) && isPositive(curve.best),
                   "bandwidth", "holds an impossible bandwidth");
    analysis.bandwidth = std::make_shared<const BandwidthCurve>(std::move(curve));

    Walk walk;
    LatentTime latent;
    visitWalk(loader["walk"], walk, latent, cellCount);
    loader.require(isPositive(walk.epsilon), "walk", "holds an impossible bandwidth");
    latent.roots = readPlaces(results.at("walk/roots"), cellCount);
    walk.latent = analysis.latent = std::make_shared<const LatentTime>(std::move(latent));
    walk.transitions = loadTransitions(results.at("walk/transitions"), cellCount, progress);
    analysis.walk = std::make_shared<const Walk>(std::move(walk));

    cells.excludedGenes = genesNamed(*cells.data, analysis.settings.preprocess.excludedGenes).genes;
    restoreMoments(cells, analysis.settings.preprocess, progress);
    analysis.cells = std::make_shared<const PreparedCells>(std::move(cells));
}

} // namespace veloscope
