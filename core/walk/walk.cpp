#include "core/walk/walk.h"

#include "core/data/parallel.h"
#include "core/data/set_algebra.h"
#include "core/dynamics/kernel.h"
#include "core/markov/graph.h"
#include "core/walk/fate_chances.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

/// An end that needs more than this has probably been joined to the wrong place.
constexpr double greatestWeight = 20;
/// Below this chance from the roots, an end's cells come from elsewhere.
constexpr double leastChance = 1e-3;

double weightedChance(std::span<const float> chances, std::span<const double> weights) {
    return std::inner_product(chances.begin(), chances.end(), weights.begin(), 0.0);
}

/// The mean over `cells` of w_k h_k / Σ w h.
std::vector<double> meanChances(const Matrix<float>& chances, const CellSet& cells, std::span<const double> weights) {
    constexpr std::size_t sampleSize = 10'000;
    const std::size_t count = std::min(cells.size(), sampleSize);
    std::vector<double> means(weights.size());
    for (std::size_t k = 0; k < count; ++k) {
        const auto row = chances.row(cells[k * cells.size() / count]);
        const double sum = weightedChance(row, weights) * static_cast<double>(count);
        for (std::size_t end = 0; end < weights.size() && sum > 0; ++end) {
            means[end] += weights[end] * row[end] / sum;
        }
    }
    return means;
}

/// By EM, as for a classifier whose classes have changed their shares (Saerens, Latinne and Decaestecker 2002).
std::vector<double> endWeights(const Matrix<float>& chances, const CellSet& component, const CellSet& roots) {
    std::vector<double> weights(chances.columns(), 1);
    const std::vector<double> plain = meanChances(chances, roots, weights);
    const auto sumOfReached = [&](const std::vector<double>& values) {
        return std::transform_reduce(values.begin(), values.end(), plain.begin(), 0.0, std::plus(),
                                     [](double value, double chance) { return chance < leastChance ? 0 : value; });
    };
    for (int round = 0; round < 100; ++round) {
        const std::vector<double> shares = meanChances(chances, component, weights);
        for (std::size_t end = 0; end < weights.size(); ++end) {
            if (plain[end] >= leastChance) {
                const double ratio = shares[end] / sumOfReached(shares) * sumOfReached(plain) / plain[end];
                weights[end] = std::clamp(ratio, 1 / greatestWeight, greatestWeight);
            }
        }
    }
    return weights;
}

} // namespace

Walk plainWalk(const Dynamics& dynamics, const Kernel& kernel, const Progress& progress) {
    progress.report("building the walk", 0);
    return {kernel.epsilon, gaussianCosineWalk(dynamics, kernel, progress), dynamics.latent};
}

Walk balancedWalk(Walk walk, std::vector<EndRegion> ends, const Progress& progress, const CellSet& flagged) {
    Sparse<double>& steps = walk.transitions;
    separateTips(ends, steps.rows);
    if (ends.size() < 2) {
        return walk;
    }
    EndChances known = chancesOfEnds(walk, ends, progress);
    const Matrix<float> chances = known.chances;
    std::vector<double> pulls(steps.rows);
    for (const int first : walk.latent->roots) {
        if (pulls[first] > 0) {
            continue;
        }
        CellSet component = breadthFirst(steps, std::span(&first, 1), progress).order;
        std::ranges::sort(component);
        const std::vector<double> weights =
            endWeights(chances, without(component, flagged), intersectionOf(walk.latent->roots, component));
        for (const int cell : component) {
            const double pull = weightedChance(chances.row(cell), weights);
            pulls[cell] = pull > 0 ? pull : 1;
            for (int end = 0; end < chances.columns(); ++end) {
                const auto factor = static_cast<float>(weights[end] / pulls[cell]);
                known.chances(cell, end) = std::min(factor * known.chances(cell, end), 1.0F);
                known.weightedSteps(cell, end) *= factor;
            }
        }
    }
    std::ranges::replace(pulls, 0.0, 1.0);
    const std::vector<char> inTip = membership(tipsOutside(ends, {}, steps.rows), steps.rows);
    // They hold if each pull is the mean of the next ones, which fails where walks were given up.
    std::atomic<bool> chancesHold = true;
    parallelEach(steps.rows, 4096, [&](int cell) {
        const std::span row(steps.values.data() + steps.offsets[cell], steps.rowIndices(cell).size());
        std::ranges::transform(row, steps.rowIndices(cell), row.begin(),
                               [&](double chance, int next) { return chance * pulls[next]; });
        const double sum = std::reduce(row.begin(), row.end());
        std::ranges::transform(row, row.begin(), [sum](double chance) { return chance / sum; });
        if (inTip[cell] == 0 && std::abs(sum - pulls[cell]) > 1e-3 * sum) {
            chancesHold = false;
        }
    });
    walk.known = chancesHold ? std::make_shared<const EndChances>(std::move(known)) : nullptr;
    return walk;
}

} // namespace veloscope
