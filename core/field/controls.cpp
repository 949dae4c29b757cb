#include "core/field/controls.h"

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

/// Larger counts are dealt by the normal approximation.
constexpr float largestDealtOneByOne = 30;

/// The sampled rows of the smoothing, over only the cells that they draw on.
struct Averaging {
    std::vector<int> sources;
    Sparse<float> weights;
};

Averaging averagingOf(const Moments& moments, const CellSet& sampled) {
    Averaging averaging;
    if (!moments.isSmoothed()) {
        averaging.sources = sampled;
        for (int k = 0; k < std::ssize(sampled); ++k) {
            averaging.weights.append(k, 1);
            averaging.weights.endRow();
        }
        return averaging;
    }
    averaging.weights = selectRows(moments.smoothing(), sampled);
    std::vector<int> placeOf(moments.smoothing().rows, -1);
    for (std::int32_t& cell : averaging.weights.indices) {
        if (placeOf[cell] < 0) {
            placeOf[cell] = static_cast<int>(averaging.sources.size());
            averaging.sources.push_back(cell);
        }
        cell = placeOf[cell];
    }
    return averaging;
}

/// From a row for each source cell to a row for each of the first `genes` genes.
Matrix<float> averagedByGene(const Averaging& averaging, const Matrix<float>& values, int genes) {
    Matrix<float> means(genes, averaging.weights.rows);
    parallelFor(averaging.weights.rows, 256, [&](int begin, int end) {
        std::vector<float> row(values.columns());
        for (int cell = begin; cell < end; ++cell) {
            weightedRowSum(viewOf(values), averaging.weights.rowIndices(cell), averaging.weights.rowValues(cell), row);
            for (int gene = 0; gene < genes; ++gene) {
                means(gene, cell) = row[gene];
            }
        }
    });
    return means;
}

/// The raw counts of the cells that the sample draws on.
struct SourceCounts {
    Matrix<float> values;               ///< of the tested genes
    std::vector<double> totals;         ///< over all genes
    std::vector<double> weightedTotals; ///< the same, each gene times its share of unspliced molecules
};

SourceCounts countsOf(const Counts& layer, std::span<const int> sources, std::span<const int> genes,
                      std::span<const float> shares, const Progress& progress) {
    const int count = static_cast<int>(sources.size());
    const int width = paddedWidth(static_cast<int>(genes.size()) + 1);
    // Untested genes go to a spare column, which saves a branch.
    std::vector<int> columnOf(layer.columns, width - 1);
    for (int place = 0; place < std::ssize(genes); ++place) {
        columnOf[genes[place]] = place;
    }
    SourceCounts counts{{count, width}, std::vector<double>(count), std::vector<double>(count)};
    parallelFor(count, 256, [&](int begin, int end) {
        progress.throwIfCancelled();
        for (int k = begin; k < end; ++k) {
            const auto row = counts.values.row(k);
            double total = 0;
            double weighted = 0;
            for (std::int64_t e = layer.offsets[sources[k]]; e < layer.offsets[sources[k] + 1]; ++e) {
                row[columnOf[layer.indices[e]]] = layer.values[e];
                total += layer.values[e];
                weighted += layer.values[e] * shares[layer.indices[e]];
            }
            counts.totals[k] = total;
            counts.weightedTotals[k] = weighted;
        }
    });
    return counts;
}

/// Per gene of the Dataset, the share of its molecules that are unspliced.
std::vector<float> unsplicedShares(const Dataset& data, std::span<const int> sources) {
    const auto sumsOf = [&](const Counts& layer) {
        std::vector<float> sums(layer.columns);
        for (const int cell : sources) {
            for (std::int64_t e = layer.offsets[cell]; e < layer.offsets[cell + 1]; ++e) {
                sums[layer.indices[e]] += layer.values[e];
            }
        }
        return sums;
    };
    std::vector<float> shares = sumsOf(data.unspliced);
    std::ranges::transform(shares, sumsOf(data.spliced), shares.begin(),
                           [](float u, float s) { return u > 0 ? u / (u + s) : 0; });
    return shares;
}

std::vector<float> imbalanceOf(const Averaging& averaging, std::span<const double> unsplicedTotals,
                               std::span<const double> splicedTotals) {
    std::vector<float> imbalance(averaging.weights.rows);
    for (int cell = 0; cell < averaging.weights.rows; ++cell) {
        double unspliced = 0;
        double spliced = 0;
        for (const int source : averaging.weights.rowIndices(cell)) {
            const double total = std::max(unsplicedTotals[source] + splicedTotals[source], 1e-30);
            unspliced += unsplicedTotals[source] / total;
            spliced += splicedTotals[source] / total;
        }
        imbalance[cell] = static_cast<float>(spliced / std::max(unspliced, 1e-3));
    }
    return imbalance;
}

void scaleRow(std::span<float> row, double total) {
    const auto factor = static_cast<float>(total > 0 ? 1 / total : 0);
    std::ranges::transform(row, row.begin(), [factor](float value) { return value * factor; });
}

float dealtToUnspliced(float count, float share, Random& random) {
    if (count > largestDealtOneByOne) {
        const double drawn = count * share + std::sqrt(count * share * (1 - share)) * random.normal();
        return std::clamp(static_cast<float>(drawn), 0.0F, count);
    }
    float dealt = 0;
    for (int molecule = 0; static_cast<float>(molecule) < count; ++molecule) {
        dealt += random.uniform() < share ? std::min(count - static_cast<float>(molecule), 1.0F) : 0;
    }
    return dealt;
}

Control dealtLayers(const Averaging& averaging, SourceCounts unspliced, SourceCounts spliced,
                    std::span<const int> genes, std::span<const float> shares, std::uint64_t seed,
                    const Progress& progress) {
    const int count = static_cast<int>(genes.size());
    parallelFor(spliced.values.rows(), 256, [&](int begin, int end) {
        progress.throwIfCancelled();
        for (int k = begin; k < end; ++k) {
            Random random(seed, k + 1);
            const auto u = unspliced.values.row(k);
            const auto s = spliced.values.row(k);
            for (int gene = 0; gene < count; ++gene) {
                if (const float molecules = u[gene] + s[gene]; molecules > 0) {
                    u[gene] = dealtToUnspliced(molecules, shares[genes[gene]], random);
                    s[gene] = molecules - u[gene];
                }
            }
            // The totals that dealing all genes would give, on average.
            const double total = unspliced.totals[k] + spliced.totals[k];
            unspliced.totals[k] = unspliced.weightedTotals[k] + spliced.weightedTotals[k];
            spliced.totals[k] = total - unspliced.totals[k];
            scaleRow(u, unspliced.totals[k]);
            scaleRow(s, spliced.totals[k]);
        }
    });
    return {averagedByGene(averaging, unspliced.values, count), averagedByGene(averaging, spliced.values, count),
            imbalanceOf(averaging, unspliced.totals, spliced.totals)};
}

/// Each sampled cell averages the u of other cells than its neighbours.
Matrix<float> shuffledUnspliced(Averaging averaging, const SourceCounts& unspliced, int genes, bool counts,
                                std::uint64_t seed) {
    const std::vector<int> donors = Random(seed).permutation(unspliced.values.rows());
    for (std::size_t e = 0; e < averaging.weights.indices.size(); ++e) {
        const int donor = averaging.weights.indices[e] = donors[averaging.weights.indices[e]];
        if (counts && unspliced.totals[donor] > 0) {
            averaging.weights.values[e] /= static_cast<float>(unspliced.totals[donor]);
        }
    }
    return averagedByGene(averaging, unspliced.values, genes);
}

} // namespace

Controls controlsFor(const PreparedCells& cells, const CellSet& sampled, std::span<const int> genes, std::uint64_t seed,
                     const Progress& progress) {
    const Dataset& data = *cells.data;
    const Averaging averaging = averagingOf(*cells.moments, sampled);
    const bool counts = cells.moments->isSmoothed();
    const std::vector<float> shares = counts ? unsplicedShares(data, sampled) : std::vector<float>(data.geneCount());
    SourceCounts unspliced = countsOf(data.unspliced, averaging.sources, genes, shares, progress);
    Controls controls;
    controls.layers.push_back(
        {shuffledUnspliced(averaging, unspliced, static_cast<int>(genes.size()), counts, seed), {}, {}});
    if (counts) {
        SourceCounts spliced = countsOf(data.spliced, averaging.sources, genes, shares, progress);
        controls.imbalance = controls.layers[0].imbalance = imbalanceOf(averaging, unspliced.totals, spliced.totals);
        controls.layers.push_back(
            dealtLayers(averaging, std::move(unspliced), std::move(spliced), genes, shares, seed, progress));
    }
    return controls;
}

} // namespace veloscope
