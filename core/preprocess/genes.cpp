#include "core/preprocess/genes.h"

#include "core/data/parallel.h"
#include "core/data/set_algebra.h"
#include "core/data/statistics.h"
#include "core/preprocess/prepare.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <fmt/core.h>
#include <limits>

namespace veloscope {
namespace {

constexpr double leastExpressedCounts = 20;

/// Sums two quantities per gene over cells, in an order that threads do not change.
Matrix<double> sumOverCells(int cells, int genes, const Progress& progress,
                            const std::function<void(int cell, Matrix<double>& sums)>& addCell) {
    const int grain = std::max(1024, (cells + 31) / 32);
    std::vector<Matrix<double>> sums(std::max(1, (cells + grain - 1) / grain), Matrix<double>(genes, 2));
    reportingFor(progress, "choosing genes", cells, grain, [&](int begin, int end) {
        for (int cell = begin; cell < end; ++cell) {
            progress.throwIfCancelled();
            addCell(cell, sums[begin / grain]);
        }
    });
    for (std::size_t piece = 1; piece < sums.size(); ++piece) {
        std::ranges::transform(sums[0].values(), sums[piece].values(), sums[0].values().begin(), std::plus());
    }
    return std::move(sums[0]);
}

/// Each dispersion as a z-score among the genes of similar mean. Genes that do not vary get −∞.
std::vector<double> standardisedInBins(const std::vector<double>& logMeans, const std::vector<double>& dispersions) {
    constexpr int binCount = 20;
    const auto [least, most] = std::ranges::minmax(logMeans);
    std::array<std::vector<int>, binCount> bins;
    for (int gene = 0; gene < std::ssize(logMeans); ++gene) {
        if (std::isfinite(dispersions[gene])) {
            const double place = most > least ? (logMeans[gene] - least) / (most - least) : 0;
            bins[std::min(binCount - 1, static_cast<int>(place * binCount))].push_back(gene);
        }
    }
    std::vector<double> scores(logMeans.size(), -std::numeric_limits<double>::infinity());
    for (const std::vector<int>& bin : bins) {
        const auto size = static_cast<double>(bin.size());
        double centre = 0;
        double squares = 0;
        for (const int gene : bin) {
            centre += dispersions[gene] / size;
        }
        for (const int gene : bin) {
            squares += std::pow(dispersions[gene] - centre, 2);
        }
        for (const int gene : bin) {
            // A gene alone in its bin scores 1, as in Scanpy.
            scores[gene] = squares > 0 ? (dispersions[gene] - centre) / std::sqrt(squares / (size - 1)) : 1;
        }
    }
    return scores;
}

} // namespace

std::vector<float> sizeFactors(const Counts& layer) {
    const std::vector<double> totals = rowSums(layer);
    std::vector<double> positive = totals;
    std::erase(positive, 0.0);
    const double typical = median(std::move(positive));
    return mapped<float>(totals, [&](double total) { return total > 0 ? typical / total : 0; });
}

std::string shallownessOf(const Dataset& data) {
    std::vector<double> totals = rowSums(data.spliced);
    std::ranges::transform(totals, rowSums(data.unspliced), totals.begin(), std::plus());
    const double typical = median(std::move(totals));
    if (data.modelValues || !(typical < std::min(100.0, 0.25 * data.geneCount()))) {
        return {};
    }
    return fmt::format(
        "The cells have too few counts: the median cell has {:.0f} counts, where thousands are usual. If "
        "most barcodes are empty droplets, drop them (--min-barcode-counts); if not, check the counting "
        "or sequence more deeply.",
        typical);
}

std::vector<int> genesWithSharedCounts(const Dataset& data, std::span<const int> cells, int minimum,
                                       const Progress& progress) {
    constexpr int shared = 0;
    constexpr int spliced = 1;
    const auto addCell = [&](int place, Matrix<double>& sums) {
        const auto genesS = data.spliced.rowIndices(cells[place]);
        const auto countsS = data.spliced.rowValues(cells[place]);
        const auto genesU = data.unspliced.rowIndices(cells[place]);
        const auto countsU = data.unspliced.rowValues(cells[place]);
        std::size_t u = 0;
        for (std::size_t s = 0; s < genesS.size(); ++s) {
            sums(genesS[s], spliced) += countsS[s];
            while (u < genesU.size() && genesU[u] < genesS[s]) {
                ++u;
            }
            if (u < genesU.size() && genesU[u] == genesS[s] && countsU[u] > 0 && countsS[s] > 0) {
                sums(genesS[s], shared) += countsS[s] + countsU[u];
            }
        }
    };
    const Matrix<double> sums = sumOverCells(static_cast<int>(cells.size()), data.geneCount(), progress, addCell);
    return indicesWhere(data.geneCount(), [&](int gene) {
        return sums(gene, data.hasUnspliced() ? shared : spliced) >= minimum && sums(gene, spliced) != 0;
    });
}

std::vector<int> expressedGenes(const PreparedCells& cells) {
    const Counts& spliced = cells.data->spliced;
    std::vector<double> totals(spliced.columns);
    for (const int cell : cells.soundCells()) {
        for (auto entry = spliced.offsets[cell]; entry < spliced.offsets[cell + 1]; ++entry) {
            totals[spliced.indices[entry]] += spliced.values[entry];
        }
    }
    return indicesWhere(spliced.columns, [&](int gene) {
        return std::ranges::binary_search(cells.genes, gene) ||
               (totals[gene] >= leastExpressedCounts && !std::ranges::binary_search(cells.excludedGenes, gene));
    });
}

std::vector<int> mostDispersedGenes(const Counts& layer, std::span<const float> factors,
                                    std::span<const int> candidates, int count, const Progress& progress,
                                    const CellSet& flagged) {
    if (std::ssize(candidates) <= count) {
        return {candidates.begin(), candidates.end()};
    }
    const CellSet sound = without(allIndices(layer.rows), flagged);
    const int cells = static_cast<int>(sound.size());
    const Matrix<double> sums = sumOverCells(cells, layer.columns, progress, [&](int place, Matrix<double>& to) {
        const int cell = sound[place];
        for (auto k = layer.offsets[cell]; k < layer.offsets[cell + 1]; ++k) {
            const double value = layer.values[k] * factors[cell];
            to(layer.indices[k], 0) += value;
            to(layer.indices[k], 1) += value * value;
        }
    });
    std::vector<double> logMeans;
    std::vector<double> dispersions;
    for (const int gene : candidates) {
        const double level = sums(gene, 0) / cells;
        const double variance = (sums(gene, 1) - level * sums(gene, 0)) / (cells - 1);
        logMeans.push_back(std::log1p(level));
        dispersions.push_back(std::log(variance / level));
    }
    const std::vector<double> scores = standardisedInBins(logMeans, dispersions);
    std::vector<int> chosen = allIndices(candidates.size());
    std::ranges::nth_element(chosen, chosen.begin() + count, {}, [&](int i) { return std::pair(-scores[i], i); });
    chosen.resize(count);
    for (int& place : chosen) {
        place = candidates[place];
    }
    std::ranges::sort(chosen);
    return chosen;
}

} // namespace veloscope
