#include "core/walk/controls.h"

#include "core/data/parallel.h"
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

/// Adds a cell's counts of the tested genes to `row`, and returns its total over all genes.
double addCounts(const Counts& layer, int cell, std::span<const int> placeOfGene, std::span<float> row) {
    double total = 0;
    for (std::int64_t e = layer.offsets[cell]; e < layer.offsets[cell + 1]; ++e) {
        total += layer.values[e];
        if (const int place = placeOfGene[layer.indices[e]]; place >= 0) {
            row[place] += layer.values[e];
        }
    }
    return total;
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

MomentBlock dealtMoments(const Dataset& data, const Averaging& averaging, std::span<const int> placeOfGene, int genes,
                         std::uint64_t seed, const Progress& progress) {
    const int sources = static_cast<int>(averaging.sources.size());
    Matrix<float> unspliced(sources, paddedWidth(genes));
    Matrix<float> spliced(sources, paddedWidth(genes));
    std::vector<double> totals(sources);
    parallelFor(sources, 256, [&](int begin, int end) {
        progress.throwIfCancelled();
        for (int k = begin; k < end; ++k) {
            totals[k] = addCounts(data.unspliced, averaging.sources[k], placeOfGene, unspliced.row(k)) +
                        addCounts(data.spliced, averaging.sources[k], placeOfGene, spliced.row(k));
        }
    });
    std::vector<float> shares(unspliced.columns());
    std::vector<float> geneTotals(unspliced.columns());
    for (int k = 0; k < sources; ++k) {
        addScaled(spliced.row(k), 1, unspliced.row(k));
        addScaled(shares, 1, unspliced.row(k));
        addScaled(geneTotals, 1, spliced.row(k));
    }
    std::ranges::transform(shares, geneTotals, shares.begin(),
                           [](float u, float all) { return all > 0 ? u / all : 0; });
    parallelFor(sources, 256, [&](int begin, int end) {
        progress.throwIfCancelled();
        for (int k = begin; k < end; ++k) {
            Random random(seed, k + 1);
            for (int gene = 0; gene < genes; ++gene) {
                unspliced(k, gene) = dealtToUnspliced(spliced(k, gene), shares[gene], random);
                spliced(k, gene) -= unspliced(k, gene);
            }
            scaleRow(unspliced.row(k), totals[k]);
            scaleRow(spliced.row(k), totals[k]);
        }
    });
    return {{}, averagedByGene(averaging, unspliced, genes), averagedByGene(averaging, spliced, genes)};
}

MomentBlock shuffledMoments(const Dataset& data, const Averaging& averaging, std::span<const int> placeOfGene,
                            int genes, bool counts, std::uint64_t seed, const Progress& progress) {
    std::vector<int> donors = averaging.sources;
    Random random(seed);
    for (int k = static_cast<int>(donors.size()) - 1; k > 0; --k) {
        std::swap(donors[k], donors[random.below(k + 1)]);
    }
    Matrix<float> unspliced(static_cast<int>(donors.size()), paddedWidth(genes));
    parallelFor(unspliced.rows(), 256, [&](int begin, int end) {
        progress.throwIfCancelled();
        for (int k = begin; k < end; ++k) {
            const double total = addCounts(data.unspliced, donors[k], placeOfGene, unspliced.row(k));
            scaleRow(unspliced.row(k), counts ? total : 1);
        }
    });
    return {{}, averagedByGene(averaging, unspliced, genes), {}};
}

} // namespace

std::vector<MomentBlock> controlMoments(const PreparedCells& cells, const CellSet& sampled, std::span<const int> genes,
                                        std::uint64_t seed, const Progress& progress) {
    const Averaging averaging = averagingOf(*cells.moments, sampled);
    const int count = static_cast<int>(genes.size());
    std::vector<int> placeOfGene(cells.data->geneCount(), -1);
    for (int place = 0; place < count; ++place) {
        placeOfGene[genes[place]] = place;
    }
    const bool counts = cells.moments->isSmoothed();
    std::vector<MomentBlock> controls;
    controls.push_back(shuffledMoments(*cells.data, averaging, placeOfGene, count, counts, seed, progress));
    if (counts) {
        controls.push_back(dealtMoments(*cells.data, averaging, placeOfGene, count, seed, progress));
    }
    return controls;
}

} // namespace veloscope
