#include "core/project/scvelo_slots.h"

#include "core/data/edges.h"
#include "core/data/parallel.h"
#include "core/dynamics/kernel.h"
#include "core/io/anndata/h5ad_writer.h"
#include "core/paper/genes/cell_estimates.h"
#include "core/pipeline/gene_velocities.h"
#include "core/preprocess/graph.h"
#include "core/project/result_columns.h"
#include "core/walk/arrows.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace veloscope {
namespace {

/// A curve as scVelo has it: always on from (0, 0) and off at `switchTime`, on the shared clock, with
///   du/dt = scaling·(alpha − beta·u),  ds/dt = beta·u − gamma·s
/// for the observed u. So its beta is ours divided by the scale of u.
struct ScveloCurve {
    double alpha = 0;
    double beta = 0;
    double gamma = 0;
    double scaling = 0;
    double switchTime = 0;
    Abundance offset; ///< added to the whole curve: our basal level
    double start = 0; ///< where our time 0 lies
};

ScveloCurve inScveloTerms(const Curve& curve, double splicingRate) {
    // scVelo divides by γ − β.
    const double gamma = std::abs(curve.gamma - 1) < 1e-6 ? 1 + 1e-6 : curve.gamma;
    // A gene that starts at its steady state is one that has been on for twelve lifetimes of its slower molecule.
    const double start = curve.stage == Stage::Off ? 12 / std::min(1.0, gamma) : 0;
    double switchTime = curve.stage == Stage::Switch ? curve.switchTime : curve.duration;
    if (curve.stage == Stage::Off) {
        switchTime = start;
    }
    return {.alpha = curve.alpha * (1 - curve.basal) * splicingRate,
            .beta = splicingRate / curve.scale,
            .gamma = gamma * splicingRate,
            .scaling = curve.scale,
            .switchTime = switchTime / splicingRate,
            .offset = {curve.scale * curve.alpha * curve.basal, curve.alpha / curve.gamma * curve.basal},
            .start = start / splicingRate};
}

bool isOnTheClock(const Analysis& analysis, int gene) {
    return (*analysis.fits)[gene].ok() && analysis.clock->chosen.splicingRates[gene] > 0;
}

double standardDeviationOf(std::span<const float> values) {
    double sum = 0;
    double squares = 0;
    for (const double value : values) {
        sum += value;
        squares += value * value;
    }
    const auto count = static_cast<double>(values.size());
    return std::sqrt(std::max(0.0, squares / count - sum * sum / (count * count)));
}

/// Identical cells get a tiny distance, because scVelo takes a zero for no edge.
Sparse<float> distanceGraph(const Neighbours& neighbours, const Progress& progress) {
    const auto edgesOf = [&](int cell, std::span<Edge> edges) {
        for (int k = 0; k < std::ssize(edges); ++k) {
            edges[k] = {neighbours.indices(cell, k), std::max(neighbours.distances(cell, k), 1e-12F)};
        }
    };
    return directedGraph(neighbours.indices.rows(), neighbours.indices.columns(), progress, edgesOf);
}

/// The steps whose cosine with the cell's velocity has that sign.
Sparse<float> cosineGraph(const Sparse<double>& steps, std::span<const float> cosines, float sign) {
    const auto isKept = [sign](float cosine) { return sign * cosine > 0; };
    const auto count = std::ranges::count_if(cosines, isKept);
    Sparse<float> graph{steps.rows, steps.columns, {0}, std::vector<std::int32_t>(count), std::vector<float>(count)};
    for (std::int64_t kept = 0, cell = 0; cell < steps.rows; ++cell) {
        // A step that is not kept is overwritten by the next, since a branch could not be predicted.
        for (auto e = steps.offsets[cell]; e < steps.offsets[cell + 1] && kept < count; ++e) {
            graph.indices[kept] = steps.indices[e];
            graph.values[kept] = cosines[e];
            kept += isKept(cosines[e]) ? 1 : 0;
        }
        graph.offsets.push_back(kept);
    }
    return graph;
}

void writeNeighbourParameters(const ElementWriter& uns, const PreparedCells& cells) {
    const ElementWriter neighbours = uns.group("neighbors");
    neighbours.text("connectivities_key", "connectivities");
    neighbours.text("distances_key", "distances");
    const ElementWriter parameters = neighbours.group("params");
    parameters.integer("n_neighbors", cells.neighbours.indices.columns() + 1); // Scanpy counts the cell itself
    parameters.integer("n_pcs", cells.components.columns());
    parameters.text("method", "umap");
    parameters.text("metric", "euclidean");
    parameters.text("use_rep", cells.representation.empty() ? "X_pca" : cells.representation);
}

void writeScveloParameters(const ElementWriter& uns, const Analysis& analysis) {
    const ElementWriter dynamics = uns.group("recover_dynamics");
    dynamics.boolean("use_raw", false);
    dynamics.boolean("fit_connected_states", false);
    dynamics.boolean("fit_basal_transcription", true);

    // scVelo replaces the arrows of any embedding that is not listed here.
    auto bases =
        mapped<std::string>(embeddingsOf(analysis), [&](const Embedding* embedding) { return basisOf(*embedding); });
    const ElementWriter velocity = uns.group("velocity_params");
    velocity.strings("embeddings", storedKeys(bases));
    velocity.text("mode", "dynamical");
    velocity.boolean("fit_offset", false);
    velocity.text("mode_neighbors", "distances");
    velocity.integer("n_recurse_neighbors", 1);
}

} // namespace

std::vector<Column> writeDenseLayers(const ElementWriter& layers, const Analysis& analysis, const Progress& progress) {
    const int cells = analysis.data().cellCount();
    const int genes = static_cast<int>(analysis.fits->size());
    const LayerWriter spliced = layers.layer("Ms", cells, genes);
    const LayerWriter unspliced = layers.layer("Mu", cells, genes);
    const LayerWriter velocity = layers.layer("velocity", cells, genes);
    const LayerWriter time = layers.layer("fit_t", cells, genes);
    std::vector<double> unsplicedSpread(genes, NAN);
    std::vector<double> splicedSpread(genes, NAN);
    const GeneVelocities geneVelocities(analysis, allIndices(cells));
    analysis.cells->moments->forEachBlock(progress, "writing layers", [&](const MomentBlock& block, int first) {
        const int count = static_cast<int>(block.genes.size());
        std::vector<std::vector<float>> times(count);
        std::vector<std::vector<float>> velocities(count);
        const auto estimate = [&](int row, int /*end*/) {
            progress.throwIfCancelled();
            const int gene = first + row;
            if (geneVelocities.exist(gene)) {
                velocities[row] = geneVelocities.of(gene, block.unspliced.row(row), block.spliced.row(row));
            }
            if (!isOnTheClock(analysis, gene)) {
                return;
            }
            const GeneFit& fit = (*analysis.fits)[gene];
            const double rate = analysis.clock->chosen.splicingRates[gene];
            const double start = inScveloTerms(fit.curve, rate).start;
            times[row] = cellTimes(fit, block.unspliced.row(row), block.spliced.row(row));
            for (int cell = 0; cell < cells; ++cell) {
                times[row][cell] = static_cast<float>(start + times[row][cell] / rate);
            }
            unsplicedSpread[gene] = standardDeviationOf(block.unspliced.row(row));
            splicedSpread[gene] = standardDeviationOf(block.spliced.row(row));
        };
        const auto writeMoments = [&] {
            for (int row = 0; row < count; ++row) {
                progress.throwIfCancelled();
                spliced.writeGene(first + row, block.spliced.row(row));
                unspliced.writeGene(first + row, block.unspliced.row(row));
            }
        };
        parallelInvoke([&] { parallelFor(count, 1, estimate); }, writeMoments);
        for (int row = 0; row < count; ++row) {
            if (!times[row].empty()) {
                time.writeGene(first + row, times[row]);
            }
            if (!velocities[row].empty()) {
                velocity.writeGene(first + row, velocities[row]);
            }
        }
    });
    return {realColumn("fit_std_u", unsplicedSpread), realColumn("fit_std_s", splicedSpread)};
}

std::vector<Column> scveloCellColumns(const Analysis& analysis) {
    if (!analysis.isOfCounts() || analysis.lacksVelocity()) {
        return {};
    }
    const Dataset& data = analysis.data();
    const std::vector<double> spliced = rowSums(data.spliced);
    std::vector<Column> columns{realColumn("initial_size_spliced", spliced),
                                realColumn("initial_size_unspliced", rowSums(data.unspliced)),
                                realColumn("initial_size", spliced)};
    std::erase_if(columns, [&](const Column& column) { return findNamed(data.cellColumns, column.name) != nullptr; });
    return columns;
}

std::vector<Column> scveloGeneColumns(const Analysis& analysis) {
    const GeneFits& fits = *analysis.fits;
    std::vector<Column> columns;
    std::vector<bool> used(fits.size());
    const GeneVelocities geneVelocities(analysis, {});
    for (int gene = 0; gene < std::ssize(fits); ++gene) {
        const GeneFit& fit = fits[gene];
        const bool shown = isOnTheClock(analysis, gene);
        const ScveloCurve curve = inScveloTerms(fit.curve, analysis.clock->chosen.splicingRates[gene]);
        // scVelo's score: the mean Gaussian density of the distances to the curve, with u and s at unit variance.
        const double variance = std::max(2 * (1 - fit.explained), 1e-6);
        const std::initializer_list<std::pair<const char*, double>> values{
            {"fit_alpha", curve.alpha},
            {"fit_beta", curve.beta},
            {"fit_gamma", curve.gamma},
            {"fit_t_", curve.switchTime},
            {"fit_scaling", curve.scaling},
            {"fit_u0", curve.offset.unspliced},
            {"fit_s0", curve.offset.spliced},
            {"fit_steady_u", curve.alpha / curve.beta},
            {"fit_steady_s", curve.alpha / curve.gamma},
            {"fit_variance", variance},
            {"fit_likelihood", 1 / std::sqrt(2 * std::numbers::pi * std::numbers::e * variance)},
            {"fit_alignment_scaling", 1},
        };
        columns.resize(values.size());
        auto column = columns.begin();
        for (const auto& [name, value] : values) {
            column->name = name;
            (column++)->numbers.push_back(shown ? value : NAN);
        }
        used[gene] = shown && geneVelocities.exist(gene) && analysis.field->geneWeights[gene] > 0;
    }
    columns.push_back(booleanColumn("velocity_genes", used));
    return columns;
}

std::vector<Embedding> scveloArrows(const Analysis& analysis, const Progress& progress) {
    return mapped<Embedding>(embeddingsOf(analysis), [&](const Embedding* embedding) {
        return Embedding{"velocity_" + basisOf(*embedding),
                         embeddingArrows(*analysis.field, *analysis.walk, embedding->coordinates, progress)};
    });
}

void writeGraphs(const ProjectGroups& groups, const Analysis& analysis, const Progress& progress) {
    const ElementWriter obsp = groups.root.group("obsp");
    progress.report("writing graphs", 0);
    const Sparse<double>& steps = analysis.walk->transitions;
    obsp.sparse("T_fwd", steps);
    obsp.sparse("distances", distanceGraph(analysis.cells->neighbours, progress));
    obsp.sparse("connectivities", connectivities(analysis.cells->neighbours, progress));
    writeNeighbourParameters(groups.uns, *analysis.cells);
    if (analysis.lacksVelocity()) {
        return;
    }
    progress.report("writing graphs", 0.7);
    const std::vector<float> cosines =
        edgeCosines(steps, analysis.field->positions, analysis.field->velocities, progress);
    Sparse<float> positive;
    Sparse<float> negative;
    parallelInvoke([&] { positive = cosineGraph(steps, cosines, 1); },
                   [&] { negative = cosineGraph(steps, cosines, -1); });
    groups.uns.sparse("velocity_graph", positive);
    groups.uns.sparse("velocity_graph_neg", negative);
    writeScveloParameters(groups.uns, analysis);
}

} // namespace veloscope
