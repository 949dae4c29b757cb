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

std::vector<std::pair<const char*, double*>> numbersOfFit(GeneFit& fit) {
    return {
        {"alpha", &fit.curve.alpha},
        {"gamma", &fit.curve.gamma},
        {"scale", &fit.curve.scale},
        {"switch", &fit.curve.switchTime},
        {"duration", &fit.curve.duration},
        {"basal", &fit.curve.basal},
        {"noise_u", &fit.noise.unspliced},
        {"noise_s", &fit.noise.spliced},
        {"root_offset", &fit.rootOffset},
        {"root_noise_u", &fit.rootNoise.unspliced},
        {"root_noise_s", &fit.rootNoise.spliced},
        {"waiting_share", &fit.waitingShare},
        {"explained", &fit.explained},
        {"log_likelihood", &fit.logLikelihood},
        {"alpha_over_beta", &fit.alphaOverBeta.value},
        {"alpha_over_beta_lo", &fit.alphaOverBeta.low},
        {"alpha_over_beta_hi", &fit.alphaOverBeta.high},
        {"gamma_over_beta", &fit.gammaOverBeta.value},
        {"gamma_over_beta_lo", &fit.gammaOverBeta.low},
        {"gamma_over_beta_hi", &fit.gammaOverBeta.high},
        {"steady_ratio", &fit.steadyRatio.value},
        {"steady_ratio_lo", &fit.steadyRatio.low},
        {"steady_ratio_hi", &fit.steadyRatio.high},
        {"switch_time", &fit.switchTime.value},
        {"switch_time_lo", &fit.switchTime.low},
        {"switch_time_hi", &fit.switchTime.high},
    };
}

/// The fits as one array for each member.
struct FitTable {
    std::map<std::string, std::vector<double>> numbers;
    std::vector<std::string> statuses;
    std::vector<std::string> stages;
    std::vector<std::int32_t> projected;
    std::vector<std::int32_t> smoothed;
    std::vector<std::int32_t> ambiguous;
    Matrix<double> covariances;
};

void visitFits(const auto& part, FitTable& table, int genes) {
    GeneFit example;
    for (const auto& [name, member] : numbersOfFit(example)) {
        part(name, table.numbers[name], genes);
    }
    part("status", table.statuses, genes);
    part("stage", table.stages, genes);
    part("projected", table.projected, genes);
    part("smoothed", table.smoothed, genes);
    part("ambiguous", table.ambiguous, genes);
    part("covariance", table.covariances, genes, curveParameters * curveParameters);
}

void saveFits(const Saver& part, const GeneFits& fits) {
    FitTable table;
    table.covariances = Matrix<double>(static_cast<int>(fits.size()), curveParameters * curveParameters);
    for (int gene = 0; gene < std::ssize(fits); ++gene) {
        GeneFit fit = fits[gene];
        for (const auto& [name, member] : numbersOfFit(fit)) {
            table.numbers[name].push_back(*member);
        }
        table.statuses.emplace_back(statusKey(fit.status));
        table.stages.emplace_back(stageKey(fit.curve.stage));
        table.projected.push_back(fit.estimator == Estimator::Projection ? 1 : 0);
        table.smoothed.push_back(fit.smoothed ? 1 : 0);
        table.ambiguous.push_back(fit.ambiguous ? 1 : 0);
        std::ranges::copy(fit.covariance, table.covariances.row(gene).begin());
    }
    visitFits(part, table, static_cast<int>(fits.size()));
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
    FitTable table;
    visitFits(part, table, static_cast<int>(genes.size()));
    GeneFits fits(genes.size());
    constexpr std::array stages{Stage::On, Stage::Off, Stage::Switch};
    for (int gene = 0; gene < std::ssize(fits); ++gene) {
        GeneFit& fit = fits[gene];
        for (const auto& [name, member] : numbersOfFit(fit)) {
            *member = table.numbers[name][gene];
        }
        const auto status = statusFromKey(table.statuses[gene]);
        const auto stage = std::ranges::find(stages, table.stages[gene], stageKey);
        part.require(status.has_value(), "status", "holds an unknown status");
        part.require(stage != stages.end(), "stage", "holds an unknown stage");
        fit.gene = genes[gene];
        fit.status = *status;
        fit.curve.stage = *stage;
        fit.estimator = table.projected[gene] != 0 ? Estimator::Projection : Estimator::Marginal;
        fit.smoothed = table.smoothed[gene] != 0;
        fit.ambiguous = table.ambiguous[gene] != 0;
        std::ranges::copy(table.covariances.row(gene), fit.covariance.begin());
        part.require(!fit.hasCurve() || isUsableCurve(fit), "status", "calls a gene fitted whose rates are impossible");
    }
    return fits;
}

/// The overall evidence, then each region's.
struct TrustTable {
    std::vector<std::string> levels;
    std::vector<double> statistics;
    std::vector<double> controls;
};

void visitTrust(const auto& part, TrustTable& table) {
    part("trust_levels", table.levels);
    part("trust_statistics", table.statistics, std::ssize(table.levels));
    part("trust_controls", table.controls, std::ssize(table.levels));
}

void saveTrust(const Saver& part, const Trust& trust) {
    TrustTable table;
    for (int place = -1; place < std::ssize(trust.regions); ++place) {
        const Evidence& evidence = place < 0 ? trust.overall : trust.regions[place];
        table.levels.emplace_back(trustKey(evidence.level));
        table.statistics.push_back(evidence.statistic);
        table.controls.push_back(evidence.control);
    }
    visitTrust(part, table);
}

VelocityField loadField(const Loader& part, const Analysis& analysis, int cells, int genes) {
    VelocityField field;
    visitField(part, field, cells, genes);
    TrustTable table;
    visitTrust(part, table);
    constexpr std::array levels{TrustLevel::None, TrustLevel::Weak, TrustLevel::Good};
    for (std::size_t place = 0; place < table.levels.size(); ++place) {
        const auto level = std::ranges::find(levels, table.levels[place], trustKey);
        part.require(level != levels.end(), "trust_levels", "holds an unknown level");
        Evidence& evidence = place == 0 ? field.trust.overall : field.trust.regions.emplace_back();
        evidence.level = *level;
        evidence.statistic = table.statistics[place];
        evidence.control = table.controls[place];
    }
    part.requireBelow("trust_regions", field.trust.regionOfCell, std::ssize(field.trust.regions));
    part.requireFinite("positions", field.positions.values());
    part.requireFinite("velocities", field.velocities.values());
    part.requireFinite("gene_weights", field.geneWeights);
    // The reasons are not stored, but follow from what is.
    if (analysis.lineages) {
        field.trust = trustOf(*analysis.lineages);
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
    const Saver prepared = saver["cells"];
    visitCells(prepared, *analysis.cells);
    prepared.link("components", "/obsm/X_pca");
    saveFits(saver["fits"], *analysis.fits);
    saveLineageResults(saver, analysis);
    visitClock(saver["clock"], *analysis.clock, cells, genes);
    const Saver field = saver["field"];
    visitField(field, *analysis.field, cells, genes);
    saveTrust(field, analysis.field->trust);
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

    analysis.fits = std::make_shared<const GeneFits>(loadFits(loader["fits"], cells.genes));
    loadLineageResults(loader, cellCount, geneCount, analysis);
    Clock clock;
    visitClock(loader["clock"], clock, cellCount, geneCount);
    analysis.clock = std::make_shared<const Clock>(std::move(clock));
    analysis.field = std::make_shared<const VelocityField>(loadField(loader["field"], analysis, cellCount, geneCount));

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
