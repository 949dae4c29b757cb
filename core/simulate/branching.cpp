// A lineage that forks. Each gene is transcribed during one window of time, in both branches or in one, and
// follows the kinetic model. A cell is seen through its own depth of sequencing, with negative binomial noise.

#include "core/data/limits.h"
#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/paper/genes/curve.h"
#include "core/simulate/sequencing.h"
#include "core/simulate/simulators.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace veloscope {
namespace {

constexpr double lineageDuration = 16; ///< in units of a typical gene's 1/β
constexpr double forkTime = 0.4 * lineageDuration;
constexpr double splicedPerCell = 450; ///< leaves one entry in eight non-zero at 2,000 genes
constexpr double leak = 0.01;          ///< a silent gene's level, as a share of its steady state
constexpr int timeSteps = 128;
constexpr int bothBranches = -1;
constexpr double forever = std::numeric_limits<double>::infinity();

struct LineageGene {
    double alpha = 1;
    double beta = 1;
    double gamma = 1;
    double intronCapture = 1; ///< unspliced molecules counted, relative to spliced ones
    double onset = -forever;
    double offset = forever;
    int branch = bothBranches;

    /// Expected counts at the typical depth.
    [[nodiscard]] Abundance at(double time, int cellBranch) const {
        const Abundance steady{alpha / beta, alpha / gamma};
        Abundance level;
        if (time > onset && (branch == bothBranches || branch == cellBranch)) {
            level = onset == -forever ? steady : advance({}, alpha, beta, gamma, std::min(time, offset) - onset);
            if (time > offset) {
                level = advance(level, 0, beta, gamma, time - offset);
            }
        }
        return {intronCapture * std::lerp(level.unspliced, steady.unspliced, leak),
                std::lerp(level.spliced, steady.spliced, leak)};
    }
};

/// The shares keep a cell's total about level along the lineage, as it is in real cells.
LineageGene drawLineageGene(int index, Random& random) {
    LineageGene gene;
    gene.beta = std::exp(0.3 * random.normal());
    gene.gamma = 0.5 * std::exp(0.35 * random.normal());
    gene.alpha = gene.gamma * std::exp(1.5 * std::min(random.normal(), 2.2));
    gene.intronCapture = 0.47 * std::exp(0.3 * random.normal());
    const auto during = [&](double from, double to) { return lineageDuration * random.uniform(from, to); };
    const int kind = index * 7 % 20; // every short run of genes has all kinds
    if (kind < 8) {                  // of one fate; most start soon after the fork
        gene.branch = kind % 2;
        gene.onset = forkTime + 0.45 * lineageDuration * std::pow(random.uniform(), 2);
        gene.offset = gene.onset + during(0.2, 0.8);
    } else if (kind < 12) { // a passing wave
        gene.onset = during(-0.1, 0.4);
        gene.offset = gene.onset + during(0.15, 0.35);
    } else if (kind < 15) { // of progenitors
        gene.offset = during(0, 0.45);
    } else if (kind < 16) { // of all mature cells
        gene.onset = during(0.2, 0.8);
    } // the rest keep house, without dynamics
    return gene;
}

std::vector<LineageGene> drawLineageGenes(const SimulationOptions& options) {
    Random random(options.seed);
    std::vector<LineageGene> genes;
    double total = 0;
    constexpr int probes = 16;
    for (int g = 0; g < options.genes; ++g) {
        genes.push_back(drawLineageGene(g, random));
        for (int probe = 0; probe < probes; ++probe) {
            total += genes.back().at(lineageDuration * (probe + 0.5) / probes, probe % 2).spliced / probes;
        }
    }
    for (LineageGene& gene : genes) {
        gene.alpha *= splicedPerCell / total;
    }
    return genes;
}

/// Branch A's rows, then branch B's.
Expectations tableOf(const std::vector<LineageGene>& genes, const Progress& progress) {
    const int count = static_cast<int>(genes.size());
    Expectations table{{2 * (timeSteps + 1), count}, {2 * (timeSteps + 1), count}};
    parallelEach(table.spliced.rows(), 1, progress, [&](int row) {
        const double time = lineageDuration * (row % (timeSteps + 1)) / timeSteps;
        for (int g = 0; g < count; ++g) {
            const Abundance level = genes[g].at(time, row / (timeSteps + 1));
            table.unspliced(row, g) = static_cast<float>(level.unspliced);
            table.spliced(row, g) = static_cast<float>(level.spliced);
        }
    });
    return table;
}

std::vector<Column> lineageCellColumns(std::vector<double> times, const std::vector<int>& branches) {
    std::vector<std::int32_t> clusters;
    std::vector<std::int32_t> trueBranches;
    for (std::size_t cell = 0; cell < times.size(); ++cell) {
        const bool inTrunk = times[cell] < forkTime;
        const double halfway = inTrunk ? forkTime / 2 : std::midpoint(forkTime, lineageDuration);
        trueBranches.push_back(inTrunk ? 0 : 1 + branches[cell]);
        clusters.push_back(2 * trueBranches.back() + (times[cell] < halfway ? 0 : 1));
    }
    return {categoricalColumn("clusters", {"Progenitor", "Transit", "Early A", "Fate A", "Early B", "Fate B"},
                              std::move(clusters)),
            realColumn("true_time", std::move(times)),
            categoricalColumn("true_branch", {"trunk", "A", "B"}, std::move(trueBranches))};
}

std::vector<Column> lineageGeneColumns(const std::vector<LineageGene>& genes) {
    const auto column = [&](std::string name, double (*value)(const LineageGene&)) {
        auto values = mapped<double>(genes, [&](const LineageGene& gene) {
            return std::isfinite(value(gene)) ? value(gene) : std::numeric_limits<double>::quiet_NaN();
        });
        return realColumn(std::move(name), std::move(values));
    };
    return {column("true_alpha", [](const LineageGene& gene) { return gene.alpha; }),
            column("true_beta", [](const LineageGene& gene) { return gene.beta; }),
            column("true_gamma", [](const LineageGene& gene) { return gene.gamma; }),
            column("true_scale", [](const LineageGene& gene) { return gene.intronCapture; }),
            column("true_onset", [](const LineageGene& gene) { return gene.onset; }),
            // Counted from the onset, as a fit counts it.
            column("true_switch_time", [](const LineageGene& gene) {
                return gene.offset < lineageDuration ? gene.offset - gene.onset : forever;
            })};
}

} // namespace

Dataset simulateBranching(const SimulationOptions& options, const Progress& progress) {
    const double entriesPerCell = std::min(2.0 * options.genes, 0.9 * splicedPerCell);
    requireMemory(options.cells * (8 * entriesPerCell + 100) + 16.0 * timeSteps * options.genes, "This simulation");
    const std::vector<LineageGene> genes = drawLineageGenes(options);
    Expectations expected = tableOf(genes, progress);
    expected.sideGenes = drawSideGenes(options);
    std::vector<double> times(options.cells);
    std::vector<int> branches(options.cells);
    const auto drawCell = [&](int cell, Random& random) {
        const double age = random.uniform();
        times[cell] = age * lineageDuration;
        branches[cell] = random.below(2);
        const double step = branches[cell] * (timeSteps + 1) + std::min(age, 1 - 1e-9) * timeSteps;
        const auto depth = static_cast<float>(std::exp(depthSpread * random.normal()));
        return SequencedCell{step, depth, depth};
    };
    Dataset data = sequenceCells(expected, options, drawCell, progress);
    data.cellColumns = lineageCellColumns(std::move(times), branches);
    data.geneColumns = lineageGeneColumns(genes);
    return data;
}

} // namespace veloscope
