#include "core/simulate/tissue.h"

#include "core/data/limits.h"
#include "core/data/parallel.h"
#include "core/paper/genes/curve.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace veloscope {
namespace {

using Kind = Population::Kind;

constexpr int populationSteps = 96;
constexpr double splicedPerGene = 1.5;
constexpr double fullTurn = 2 * std::numbers::pi;
constexpr double wavingShare = 0.27; ///< of the genes that change, which change back
constexpr double silentLevel = -2.5; ///< ln of a gene's transcription when it is off; 0 when it is on

struct TissueGene {
    double level = 1; ///< spliced counts when it is on
    double beta = 1;
    double gamma = 1;
    double intronCapture = 1;
    double background = 0; ///< unspliced counts that are never spliced, as a share of those when it is on
};

/// A change of ln transcription by `size`, between two hours.
struct Change {
    double size = 0;
    double from = 0;
    double to = 1;
};

/// One gene's transcription in one population, by the hour since the origin of its lineage.
struct Programme {
    Transcription transcription = Transcription::Ramps;
    double first = 0;
    std::vector<Change> changes;
    double swing = 0; ///< around a cycle; it stays as it was once a cell has left
    double phase = 0;
    double period = 1;
    double start = 0; ///< the population's first hour
    bool cycling = false;

    [[nodiscard]] double logAt(double hour) const {
        double sum = first + swing * (std::cos((cycling ? fullTurn * hour / period : 0) - phase) - 1);
        for (const Change& change : changes) {
            const double x = std::clamp((hour - change.from) / (change.to - change.from), 0.0, 1.0);
            if (transcription == Transcription::Accelerating && change.size > 0) {
                sum += std::log1p(std::expm1(change.size) * x * x);
            } else {
                sum +=
                    change.size * (transcription == Transcription::Fading && change.size < 0 ? x : x * x * (3 - 2 * x));
            }
        }
        return sum;
    }
};

void addChanges(Programme& programme, const Population& population, double changing, Random& random) {
    const double end = programme.start + population.hours;
    const double size = random.uniform(0.5, 1.2) * silentLevel;
    const double flip = programme.logAt(INFINITY) > silentLevel / 2 ? size : -size;
    const double early = population.parent < 0 ? -0.3 : 0; // an origin is already under way
    const double from = programme.start + population.hours * random.uniform(early, 0.7);
    const double length = population.hours * random.uniform(0.25, 0.6);
    const double choice = random.uniform();
    if (programme.transcription != Transcription::Ramps &&
        (flip > 0) == (programme.transcription == Transcription::Accelerating)) {
        if (choice < 0.8) {
            programme.changes.push_back({1.5 * flip, from, end});
        }
        return;
    }
    if (choice > (programme.transcription == Transcription::Ramps ? changing : changing / 3)) {
        return;
    }
    programme.changes.push_back({flip, from, from + length});
    if (choice < wavingShare * changing) { // a passing wave
        programme.changes.push_back({-flip, from + length, from + 2 * length});
    }
}

std::vector<Programme> drawProgrammes(const TissuePlan& plan, Random& random) {
    const auto drawLevel = [&] { return random.uniform() < 0.5 ? silentLevel : 0; };
    const double shared = drawLevel();
    std::vector<Programme> programmes;
    for (const Population& population : plan.populations) {
        Programme own;
        own.transcription = plan.transcription;
        own.first = random.uniform() < 0.4 ? drawLevel() : shared;
        if (population.twin >= 0) {
            own = programmes[population.twin];
            const double from = own.start + population.hours * random.uniform(-0.2, 0.4);
            if (random.uniform() < 0.35) {
                const double size = own.logAt(own.start) > silentLevel / 2 ? silentLevel : -silentLevel;
                own.first += size;
                own.changes.push_back({-size, from, from + 0.45 * population.hours});
            }
            programmes.push_back(own);
            continue;
        }
        if (population.parent >= 0) {
            own = programmes[population.parent];
            own.start += plan.populations[population.parent].hours;
        }
        own.cycling = population.kind == Kind::Cycling;
        if (own.cycling && random.uniform() < 0.3) {
            own.first = 0;
            own.swing = random.uniform(0.4, 1.2);
            own.phase = random.uniform(0, fullTurn);
            own.period = population.hours;
        } else if (population.kind == Kind::Moving || population.kind == Kind::Continuum) {
            addChanges(own, population, plan.changingGenes, random);
        }
        programmes.push_back(own);
    }
    return programmes;
}

/// Fills a gene's column, in the rows of each population.
void followGene(const TissuePlan& plan, const TissueGene& gene, int column, Random& random, Expectations& table) {
    const std::vector<Programme> programmes = drawProgrammes(plan, random);
    std::vector<Abundance> last;
    for (std::size_t p = 0; p < programmes.size(); ++p) {
        const Population& population = plan.populations[p];
        const Programme& programme = programmes[p];
        const bool steady = population.kind == Kind::Resting || population.kind == Kind::Continuum;
        const double ratio = steady ? 0.25 * random.normal() : 0;
        const double drift = population.kind == Kind::Continuum ? 0.2 * random.normal() : 0;
        const double tick = population.hours / populationSteps;
        const auto alphaAt = [&](double step) {
            return gene.level * gene.gamma * std::exp(programme.logAt(programme.start + step * tick));
        };
        const auto steadyAt = [&](int step) {
            return Abundance{alphaAt(step) / gene.beta, alphaAt(step) / gene.gamma};
        };
        const int firstStep = population.parent >= 0 || steady ? 0 : -2 * populationSteps;
        Abundance state = population.parent >= 0 ? last[population.parent] : steadyAt(firstStep);
        for (int step = firstStep; step <= populationSteps; ++step) {
            if (steady) {
                state = steadyAt(step);
                state.unspliced *= std::exp(ratio + drift * step / populationSteps);
            } else if (step > firstStep) {
                state = advance(state, alphaAt(step - 0.5), gene.beta, gene.gamma, tick);
            }
            if (step >= 0) {
                const int row = static_cast<int>(p) * (populationSteps + 1) + step;
                const double background = gene.background * gene.level * gene.gamma / gene.beta;
                table.unspliced(row, column) = static_cast<float>(gene.intronCapture * (state.unspliced + background));
                table.spliced(row, column) = static_cast<float>(state.spliced);
            }
        }
        last.push_back(state);
    }
}

TissueGene drawTissueGene(Random& random) {
    TissueGene gene;
    gene.level = splicedPerGene * std::exp(1.1 * std::min(random.normal(), 2.7));
    gene.beta = 2 * std::exp(0.3 * random.normal());
    gene.gamma = 0.5 * std::exp(0.6 * random.normal());
    gene.intronCapture = 1.2 * std::exp(0.5 * random.normal());
    gene.background = 0.02 * std::exp(0.7 * random.normal());
    return gene;
}

std::vector<Column> tissueGeneColumns(const std::vector<TissueGene>& genes) {
    const auto column = [&](std::string name, double (*value)(const TissueGene&)) {
        return realColumn(std::move(name), mapped<double>(genes, value));
    };
    return {column("true_beta", [](const TissueGene& gene) { return gene.beta; }),
            column("true_gamma", [](const TissueGene& gene) { return gene.gamma; }),
            column("true_half_life", [](const TissueGene& gene) { return std::numbers::ln2 / gene.gamma; }),
            column("true_steady_ratio",
                   [](const TissueGene& gene) { return gene.intronCapture * gene.gamma / gene.beta; })};
}

std::vector<Column> tissueCellColumns(const TissuePlan& plan, std::span<const double> steps) {
    std::vector<double> starts;
    std::vector<std::string> names;
    std::vector<std::string> clusterNames;
    std::vector<int> firstClusters;
    for (const Population& population : plan.populations) {
        const int parent = population.parent;
        starts.push_back(parent < 0 ? 0 : starts[parent] + plan.populations[parent].hours);
        names.push_back(population.name);
        firstClusters.push_back(static_cast<int>(clusterNames.size()));
        if (population.kind == Kind::Moving) {
            clusterNames.push_back(population.name + ", early");
        }
        clusterNames.push_back(population.name);
    }
    std::vector<double> times;
    std::vector<double> phases;
    std::vector<std::int32_t> branches;
    std::vector<std::int32_t> clusters;
    for (const double step : steps) {
        const int p = static_cast<int>(step) / (populationSteps + 1);
        const Population& population = plan.populations[p];
        const double age = (step - p * (populationSteps + 1)) / populationSteps;
        const bool moves = population.kind == Kind::Moving || population.kind == Kind::Cycling;
        times.push_back(moves ? starts[p] + age * population.hours : NAN);
        phases.push_back(population.kind == Kind::Cycling ? fullTurn * age : NAN);
        branches.push_back(p);
        clusters.push_back(firstClusters[p] + (population.kind == Kind::Moving && age >= 0.5 ? 1 : 0));
    }
    std::vector<Column> columns{categoricalColumn("clusters", std::move(clusterNames), std::move(clusters)),
                                realColumn("true_time", std::move(times)),
                                categoricalColumn("true_branch", std::move(names), std::move(branches))};
    if (std::ranges::count(plan.populations, Kind::Cycling, &Population::kind) > 0) {
        columns.push_back(realColumn("true_phase", std::move(phases)));
    }
    return columns;
}

} // namespace

Tissue simulateTissue(const TissuePlan& plan, const SimulationOptions& options, const Progress& progress,
                      const Individual& individual) {
    const int rows = static_cast<int>(plan.populations.size()) * (populationSteps + 1);
    requireMemory((8.0 * options.cells + 8.0 * rows) * options.genes, "This simulation");
    Tissue tissue;
    tissue.expected = {{rows, options.genes}, {rows, options.genes}, drawSideGenes(options)};
    std::vector<TissueGene> genes(options.genes);
    reportingFor(progress, "simulating genes", options.genes, 64, [&](int begin, int end) {
        for (int gene = begin; gene < end; ++gene) {
            Random random(~options.seed, gene);
            genes[gene] = drawTissueGene(random);
            const Individual::Gene own = individual.genes.empty() ? Individual::Gene() : individual.genes[gene];
            TissueGene changed = genes[gene];
            changed.gamma /= own.halfLife;
            changed.level *= own.halfLife * own.spliced;
            changed.intronCapture *= own.unspliced / own.spliced;
            followGene(plan, changed, gene, random, tissue.expected);
        }
    });

    std::vector<double> limits;
    for (const Population& population : plan.populations) {
        limits.push_back(population.share + (limits.empty() ? 0 : limits.back()));
    }
    tissue.stepOfCell.resize(options.cells);
    const auto drawCell = [&](int cell, Random& random) {
        const auto p =
            std::upper_bound(limits.begin(), limits.end() - 1, random.uniform() * limits.back()) - limits.begin();
        double age = random.uniform();
        if (plan.piled && random.uniform() < 0.6) {
            age = age < 0.5 ? 0.2 * age : 0.8 + 0.2 * age;
        }
        tissue.stepOfCell[cell] =
            static_cast<double>(p) * (populationSteps + 1) + std::min(age, 1 - 1e-9) * populationSteps;
        const double depth = std::exp(depthSpread * random.normal());
        return SequencedCell{tissue.stepOfCell[cell], static_cast<float>(depth * std::exp(0.2 * random.normal())),
                             static_cast<float>(depth)};
    };
    SimulationOptions ofCells = options;
    ofCells.seed += individual.seed;
    tissue.data = sequenceCells(tissue.expected, ofCells, drawCell, progress);
    tissue.data.cellColumns = tissueCellColumns(plan, tissue.stepOfCell);
    tissue.data.geneColumns = tissueGeneColumns(genes);
    return tissue;
}

} // namespace veloscope
