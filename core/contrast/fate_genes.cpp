#include "core/contrast/fate_genes.h"

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/preprocess/genes.h"
#include "core/preprocess/kmeans.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace veloscope {
namespace {

constexpr int mostCells = 20'000;
constexpr int windows = 25;
constexpr int mostBlocks = 150;

/// The cells from the first window of latent time on in which the fate's probability begins to differ between them.
CellSet cellsAfterFork(const Analysis& analysis, CellSet cells, const std::vector<double>& chances) {
    std::ranges::stable_sort(cells, {}, [&](int cell) { return analysis.latent->times[cell]; });
    const std::size_t width = cells.size() / windows + 1;
    std::vector<double> spreads;
    for (std::size_t begin = 0; begin < cells.size(); begin += width) {
        const std::vector<double> own =
            pick(chances, std::span(cells).subspan(begin, std::min(width, cells.size() - begin)));
        spreads.push_back(quantile(own, 0.99) - quantile(own, 0.01));
    }
    const double widest = std::ranges::max(spreads);
    const auto first =
        std::ranges::find_if(spreads, [&](double spread) { return spread >= 0.25 * widest; }) - spreads.begin();
    return {cells.begin() + first * static_cast<std::ptrdiff_t>(width), cells.end()};
}

/// The sums that make a correlation.
struct Sums {
    double count = 0;
    double x = 0;
    double xx = 0;
    double y = 0;
    double yy = 0;
    double xy = 0;

    [[nodiscard]] Sums plus(const Sums& o, double sign) const {
        return {count + sign * o.count, x + sign * o.x,   xx + sign * o.xx,
                y + sign * o.y,         yy + sign * o.yy, xy + sign * o.xy};
    }
    [[nodiscard]] double correlation() const {
        const double squares = std::max(xx - x * x / count, 0.0) * std::max(yy - y * y / count, 0.0);
        return squares > 1e-12 ? std::clamp((xy - x * y / count) / std::sqrt(squares), -0.9999, 0.9999) : 0;
    }
};

/// Near cells share their walks and their noise, so the error comes from leaving out one block of them at a time.
double jackknifeP(std::span<const Sums> blocks, const Sums& all) {
    std::vector<double> others;
    for (const Sums& block : blocks) {
        if (block.count > 0) {
            others.push_back(std::atanh(all.plus(block, -1).correlation()));
        }
    }
    const auto count = static_cast<double>(others.size());
    if (count < 5) {
        return 1;
    }
    const double centre = mean(others);
    double squares = 0;
    for (const double other : others) {
        squares += (other - centre) * (other - centre);
    }
    const double square =
        std::pow(std::atanh(all.correlation()), 2) / std::max(squares * (count - 1) / count, 1 / (all.count - 3));
    // Wallace's transformation of Student's t to a normal deviate.
    const double freedom = count - 1;
    return std::erfc(std::sqrt(freedom * std::log1p(square / freedom)) * (8 * freedom + 1) / (8 * freedom + 3) /
                     std::numbers::sqrt2);
}

/// Places in `cells`, denser where values stand out: a rare fate in a single block could show nothing.
std::vector<int> blockStarts(const CellSet& cells, std::span<const double> values) {
    auto weights = pick(values, cells);
    const double centre = mean(weights);
    std::ranges::transform(weights, weights.begin(), [&](double value) { return (value - centre) * (value - centre); });
    const double variance = std::max(mean(weights), 1e-30);
    const int count = static_cast<int>(cells.size());
    const double spacing = 2.0 * count / std::clamp(count / 15, 1, mostBlocks);
    std::vector<int> starts;
    double next = 0;
    double sum = 0;
    for (int place = 0; place < count; ++place) {
        sum += 1 + weights[place] / variance;
        if (sum > next) {
            starts.push_back(place);
            next += spacing;
        }
    }
    return starts;
}

std::vector<FateGene> correlate(const Analysis& analysis, const CellSet& cells, std::span<const double> values,
                                std::span<const int> genes, std::span<const float> factors, const Progress& progress) {
    const Counts& spliced = analysis.data().spliced;
    const std::vector<int> rowOf = invertedPlaces(genes, spliced.columns);
    const Matrix<float> points = selectRows(analysis.field->positions, cells);
    const std::vector<int> starts = blockStarts(cells, values);
    const std::vector<int> blockOf =
        nearestRows(kMeans(points, selectRows(points, starts), 4, progress), points, progress);
    std::vector<Sums> ofValues(starts.size());
    Matrix<Sums> sums(static_cast<int>(genes.size()), static_cast<int>(starts.size()));
    for (std::size_t k = 0; k < cells.size(); ++k) {
        progress.throwIfCancelled();
        const int cell = cells[k];
        ofValues[blockOf[k]] =
            ofValues[blockOf[k]].plus({.count = 1, .y = values[cell], .yy = values[cell] * values[cell]}, 1);
        for (std::int64_t e = spliced.offsets[cell]; e < spliced.offsets[cell + 1]; ++e) {
            if (const int row = rowOf[spliced.indices[e]]; row >= 0) {
                const float count = spliced.values[e] / analysis.cells->batches.spliced.rateAt(cell, genes[row]);
                const double x = factors.empty() ? count : std::log(1 + factors[cell] * count);
                sums(row, blockOf[k]) = sums(row, blockOf[k]).plus({.x = x, .xx = x * x, .xy = x * values[cell]}, 1);
            }
        }
    }
    std::vector<FateGene> ranked;
    std::vector<double> pValues;
    for (int row = 0; row < sums.rows(); ++row) {
        Sums all;
        for (int block = 0; block < sums.columns(); ++block) {
            all = all.plus(sums(row, block) = sums(row, block).plus(ofValues[block], 1), 1);
        }
        ranked.push_back({genes[row], all.correlation()});
        pValues.push_back(jackknifeP(sums.row(row), all));
    }
    for (std::size_t row = 0; const double q : qValues(pValues)) {
        ranked[row++].qValue = q;
    }
    std::ranges::stable_sort(ranked, std::greater(), &FateGene::correlation);
    return ranked;
}

} // namespace

std::vector<std::vector<FateGene>> fateGenes(const Analysis& analysis, const Progress& progress) {
    progress.report("finding the fates' genes", 0);
    const Matrix<float>& chances = analysis.fates->probabilities;
    const std::vector<double> commitment = commitmentOf(*analysis.fates);
    CellSet cells = keptIf(analysis.cells->soundCells(), [&](int cell) { return !std::isnan(commitment[cell]); });
    const CellSet sampled = pick(cells, Random(0).sample(static_cast<int>(cells.size()), mostCells));
    const std::vector<float> factors =
        analysis.isOfCounts() ? sizeFactors(analysis.data().spliced) : std::vector<float>();
    const std::vector<int> expressed = expressedGenes(*analysis.cells);
    std::vector<std::vector<FateGene>> genes(chances.columns());
    parallelEach(chances.columns(), 1, [&](int end) {
        const std::vector<double> values = columnOf(chances, end);
        genes[end] =
            chances.columns() == 1
                ? correlate(analysis, sampled, analysis.latent->times, expressed, factors, progress)
                : correlate(analysis, cellsAfterFork(analysis, sampled, values), values, expressed, factors, progress);
    });
    return genes;
}

std::vector<double> qValues(std::span<const double> pValues) {
    std::vector<int> order = allIndices(pValues.size());
    std::ranges::stable_sort(order, {}, [&](int k) { return pValues[k]; });
    std::vector<double> q(order.size());
    double least = 1;
    for (std::size_t rank = order.size(); rank > 0; --rank) {
        q[order[rank - 1]] = least =
            std::min(least, pValues[order[rank - 1]] * static_cast<double>(order.size()) / static_cast<double>(rank));
    }
    return q;
}

} // namespace veloscope
