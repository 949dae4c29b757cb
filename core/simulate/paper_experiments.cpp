#include "core/data/limits.h"
#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/paper/genes/curve.h"
#include "core/simulate/simulators.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace veloscope {
namespace {

/// By this time, at β = 1, u has reached 99% of its steady state.
constexpr double saturationTime = 2 * std::numbers::ln10;
constexpr double noSwitch = std::numeric_limits<double>::quiet_NaN();

struct PaperGene {
    double alpha = 1;
    double beta = 1;
    double gamma = 1;
    double switchTime = noSwitch;
    int switchingBranch = 0; ///< the gene stays on in the other branch
    Abundance start = {};

    [[nodiscard]] Abundance at(double time, int branch) const {
        if (branch == switchingBranch && time > switchTime) {
            return advance(advance(start, alpha, beta, gamma, switchTime), 0, beta, gamma, time - switchTime);
        }
        return advance(start, alpha, beta, gamma, time);
    }
};

/// Cells at uniform times in [0, duration], seen with Gaussian noise.
struct Experiment {
    std::vector<PaperGene> genes;
    double duration = saturationTime;
    double noise = 0;
    bool exactUnspliced = false;
    bool forks = false;
};

/// ln(α, β, γ) is normal with mean (5, 0.2, 0.05), variances 0.16, cov(α, β) = 0.128 and cov(β, γ) = 0.032.
Experiment correlatedRates(const SimulationOptions& options) {
    // The entries of that covariance's Cholesky factor.
    const double alphaOnBeta = 0.128 / 0.4;
    const double ownBeta = std::sqrt(0.16 - alphaOnBeta * alphaOnBeta);
    const double betaOnGamma = 0.032 / ownBeta;
    const double ownGamma = std::sqrt(0.16 - betaOnGamma * betaOnGamma);
    Random random(options.seed);
    Experiment experiment;
    std::vector<double> saturationTimes;
    for (int g = 0; g < options.genes; ++g) {
        const double first = random.normal();
        const double second = random.normal();
        const double third = random.normal();
        experiment.genes.push_back({.alpha = std::exp(5 + 0.4 * first),
                                    .beta = std::exp(0.2 + alphaOnBeta * first + ownBeta * second),
                                    .gamma = std::exp(0.05 + betaOnGamma * second + ownGamma * third)});
        saturationTimes.push_back(saturationTime / experiment.genes.back().beta);
    }
    experiment.duration = median(saturationTimes);
    experiment.noise = 30;
    return experiment;
}

/// β = 1; ln α and ln γ are independent normals with the same variance.
Experiment independentRates(const SimulationOptions& options, double logAlpha, double logGamma, double variance) {
    Random random(options.seed);
    Experiment experiment;
    for (int g = 0; g < options.genes; ++g) {
        experiment.genes.push_back({.alpha = std::exp(logAlpha + std::sqrt(variance) * random.normal()),
                                    .gamma = std::exp(logGamma + std::sqrt(variance) * random.normal())});
    }
    return experiment;
}

/// β = 1; the twenty pairs α = 20, 20.5, …, 29.5 and γ = 1.5, 1.55, …, 2.45, over and over.
Experiment steppedRates(const SimulationOptions& options) {
    Experiment experiment;
    for (int g = 0; g < options.genes; ++g) {
        experiment.genes.push_back({.alpha = 20 + 0.5 * (g % 20), .gamma = 1.5 + 0.05 * (g % 20)});
    }
    experiment.noise = 0.2;
    return experiment;
}

/// When the noise-free spliced values of the two branches come 4σ apart. Before that, even one who knew both
/// paths would put more than one cell in 44 on the wrong one.
double partingTime(const Experiment& experiment, double noise) {
    constexpr int steps = 200;
    for (int step = 1; step < steps; ++step) {
        const double time = experiment.duration * step / steps;
        double squaredGap = 0;
        for (const PaperGene& gene : experiment.genes) {
            squaredGap += std::pow(gene.at(time, 0).spliced - gene.at(time, 1).spliced, 2);
        }
        if (std::sqrt(squaredGap) > 4 * noise) {
            return time;
        }
    }
    return experiment.duration;
}

Counts fullRows(int cells, int genes) {
    Counts layer;
    layer.columns = genes;
    layer.indices.reserve(static_cast<std::size_t>(cells) * genes);
    const std::vector<int> all = allIndices(genes);
    for (int cell = 0; cell < cells; ++cell) {
        layer.indices.insert(layer.indices.end(), all.begin(), all.end());
        layer.endRow();
    }
    layer.values.resize(layer.indices.size());
    return layer;
}

Column paperGeneColumn(std::string name, const std::vector<PaperGene>& genes, double PaperGene::* field) {
    return realColumn(std::move(name), mapped<double>(genes, field));
}

Dataset observe(const Experiment& experiment, const SimulationOptions& options, const Progress& progress) {
    requireMemory(16.0 * options.cells * options.genes, "This simulation");
    const double noise = options.noise < 0 ? experiment.noise : options.noise;
    const double unsplicedNoise = experiment.exactUnspliced ? 0 : noise;
    const double parting = experiment.forks ? partingTime(experiment, noise) : 0;
    Dataset data;
    data.modelValues = true;
    data.unspliced = fullRows(options.cells, options.genes);
    data.spliced = data.unspliced;
    std::vector<double> times(options.cells);
    std::vector<std::int32_t> branches(options.cells);
    reportingFor(progress, "simulating cells", options.cells, 1 + 100'000 / options.genes, [&](int begin, int end) {
        for (int cell = begin; cell < end; ++cell) {
            Random random(options.seed, cell + 1);
            times[cell] = random.uniform(0, experiment.duration);
            const int branch = experiment.forks ? random.below(2) : 0;
            branches[cell] = times[cell] < parting ? 0 : 1 + branch;
            auto place = data.spliced.offsets[cell];
            for (const PaperGene& gene : experiment.genes) {
                const Abundance exact = gene.at(times[cell], branch);
                data.unspliced.values[place] = static_cast<float>(exact.unspliced + unsplicedNoise * random.normal());
                data.spliced.values[place++] = static_cast<float>(exact.spliced + noise * random.normal());
            }
        }
    });
    data.cellColumns.push_back(realColumn("true_time", std::move(times)));
    data.geneColumns = {paperGeneColumn("true_alpha", experiment.genes, &PaperGene::alpha),
                        paperGeneColumn("true_beta", experiment.genes, &PaperGene::beta),
                        paperGeneColumn("true_gamma", experiment.genes, &PaperGene::gamma)};
    if (experiment.forks) {
        data.cellColumns.push_back(categoricalColumn("true_branch", {"trunk", "A", "B"}, std::move(branches)));
        data.geneColumns.push_back(paperGeneColumn("true_switch_time", experiment.genes, &PaperGene::switchTime));
    }
    return data;
}

} // namespace

Dataset simulateSharedTime(const SimulationOptions& options, const Progress& progress) {
    return observe(correlatedRates(options), options, progress);
}

Dataset simulateOnStage(const SimulationOptions& options, const Progress& progress) {
    return observe(steppedRates(options), options, progress);
}

Dataset simulateOffStage(const SimulationOptions& options, const Progress& progress) {
    Experiment experiment = steppedRates(options);
    for (PaperGene& gene : experiment.genes) {
        gene.start = {gene.alpha / gene.beta, gene.alpha / gene.gamma};
        gene.switchTime = 0;
    }
    return observe(experiment, options, progress);
}

Dataset simulateVelocity(const SimulationOptions& options, const Progress& progress) {
    Experiment experiment = independentRates(options, 3, 0.15, 0.1);
    experiment.duration = 2;
    experiment.noise = 0.2;
    return observe(experiment, options, progress);
}

Dataset simulateBandwidth(const SimulationOptions& options, const Progress& progress) {
    Experiment experiment = steppedRates(options);
    experiment.noise = std::sqrt(0.5);
    experiment.exactUnspliced = true;
    return observe(experiment, options, progress);
}

Dataset simulateUnbranched(const SimulationOptions& options, const Progress& progress) {
    Experiment experiment = independentRates(options, 5, 0.05, 0.16);
    experiment.noise = 30; // section 5.3 names none; this is that of section 2.3, whose scale it shares
    return observe(experiment, options, progress);
}

Dataset simulateFork(const SimulationOptions& options, const Progress& progress) {
    Experiment experiment = correlatedRates(options);
    experiment.forks = true;
    for (int g = 0; g < options.genes; ++g) {
        PaperGene& gene = experiment.genes[g];
        gene.switchTime = saturationTime / gene.beta;
        gene.switchingBranch = g % 10 < 7 ? 0 : 1;
    }
    return observe(experiment, options, progress);
}

} // namespace veloscope
