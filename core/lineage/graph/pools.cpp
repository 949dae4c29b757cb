#include "core/lineage/graph/pools.h"

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "core/lineage/graph/spline.h"
#include "core/lineage/shape/paths.h"
#include "core/lineage/space/depth_free.h"
#include "core/preprocess/prepare.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

/// More would narrow no interval, as the model's own error then outweighs the noise.
constexpr int mostPooledCells = 30'000;
/// Beside those of its own segment, a cell chooses among so many bins.
constexpr int otherBins = 48;

std::vector<float> depthsOf(const Counts& layer, const Detection& detection, const CellSet& cells) {
    auto totals = mapped<double>(cells, [&](int cell) {
        return std::reduce(layer.rowValues(cell).begin(), layer.rowValues(cell).end(), 0.0) / detection.depthAt(cell);
    });
    const double typical = std::max(mean(totals), 1e-30);
    return mapped<float>(totals, [&](double total) { return total / typical; });
}

/// The analysed genes' spliced counts, on a scale like the one that the shape was found on.
Sparse<float> loggedCounts(const PreparedCells& cells, const CellSet& some, const Progress& progress) {
    const DepthFreeCounts counts(cells.data->spliced, cells.batches.spliced, cells.genes, cells.flagged);
    Sparse<float> logged = selectEntries(cells.data->spliced, some, cells.genes, progress);
    parallelEach(logged.rows, 256, [&](int row) {
        counts.transform(some[row], logged.rowIndices(row),
                         std::span(logged.values).subspan(logged.offsets[row], logged.rowValues(row).size()));
    });
    return logged;
}

/// Each gene's smooth trend over the bins, from one half of the cells.
struct Profiles {
    Matrix<float> levels; ///< genes × bins
    Matrix<float> norms;  ///< folds × bins: half the sum of the levels' squares

    /// Those bins alone, padded.
    [[nodiscard]] Profiles within(std::span<const int> bins) const {
        const auto columnsOf = [&](const Matrix<float>& all) {
            Matrix<float> some(all.rows(), paddedWidth(static_cast<int>(bins.size())));
            for (int row = 0; row < all.rows(); ++row) {
                std::ranges::transform(bins, some.row(row).begin(), [&](int bin) { return all(row, bin); });
            }
            return some;
        };
        return {columnsOf(levels), columnsOf(norms)};
    }
};

Profiles profilesOf(const Sparse<float>& logged, std::span<const int> binOfRow, int half, const Skeleton& skeleton,
                    std::span<const int> genes) {
    const std::vector<Place> centres = skeleton.binCentres();
    const int bins = static_cast<int>(centres.size());
    Matrix<float> means(bins, logged.columns);
    std::vector<float> sizes(bins);
    for (int row = half; row < logged.rows; row += 2) {
        ++sizes[binOfRow[row]];
    }
    for (int row = half; row < logged.rows; row += 2) {
        const int bin = binOfRow[row];
        for (std::int64_t e = logged.offsets[row]; e < logged.offsets[row + 1]; ++e) {
            means(bin, logged.indices[e]) += logged.values[e] / sizes[bin];
        }
    }
    const Spline spline(skeleton.segments, 8);
    const Matrix<float> smoother = spline.values(spline.fitter(centres, sizes, 0.5), centres);
    Profiles profiles{product(viewOf(means).transposed(), viewOf(smoother).transposed()), {poolFolds, bins}};
    for (int gene = 0; gene < logged.columns; ++gene) {
        for (int bin = 0; bin < bins; ++bin) {
            profiles.norms(poolFoldOf(genes[gene]), bin) += profiles.levels(gene, bin) * profiles.levels(gene, bin) / 2;
        }
    }
    return profiles;
}

/// The bins among which a segment's cells choose: its own, and the nearest others of its island.
std::vector<int> binsNear(const Skeleton& skeleton, int segment) {
    const Segment& own = skeleton.segments[segment];
    const std::vector<double> toJoint =
        shortestPaths(toSparse(skeleton.jointDistances()), std::array{own.from, own.to}).costs;
    const auto distances = mapped<double>(skeleton.binCentres(), [&](Place place) {
        const Segment& other = skeleton.segments[place.segment];
        return place.segment == segment ? 0
                                        : std::min(toJoint[other.from] + place.along * other.length,
                                                   toJoint[other.to] + (1 - place.along) * other.length);
    });
    std::vector<int> bins = keptIf(lowestFirst(distances), [&](int bin) { return std::isfinite(distances[bin]); });
    bins.resize(std::min<std::size_t>(bins.size(), own.bins + otherBins));
    return bins;
}

/// Finds the profile nearest to a cell in the genes outside each fold.
class BinChooser {
public:
    BinChooser(int genes, int bins)
        : genes_(poolFolds, genes), values_(poolFolds, genes), scores_(poolFolds, bins), all_(bins) {}

    void choose(const Sparse<float>& logged, int row, std::span<const int> foldOf, const Profiles& profiles,
                std::span<const int> bins, std::span<std::int32_t> chosen) {
        std::array<int, poolFolds> counts{};
        for (std::int64_t e = logged.offsets[row]; e < logged.offsets[row + 1]; ++e) {
            const int fold = foldOf[logged.indices[e]];
            genes_(fold, counts[fold]) = logged.indices[e];
            values_(fold, counts[fold]++) = logged.values[e];
        }
        std::ranges::fill(all_, 0.0F);
        for (int fold = 0; fold < poolFolds; ++fold) {
            weightedRowSum(viewOf(profiles.levels), genes_.row(fold).first(counts[fold]), values_.row(fold),
                           scores_.row(fold));
            addScaled(scores_.row(fold), -1, profiles.norms.row(fold));
            addScaled(all_, 1, scores_.row(fold));
        }
        for (int fold = 0; fold < poolFolds; ++fold) {
            std::pair<float, int> best{-INFINITY, bins.front()};
            for (int k = 0; k < std::ssize(bins); ++k) {
                best = std::max(best, {all_[k] - scores_(fold, k), bins[k]});
            }
            chosen[fold] = best.second;
        }
    }

private:
    Matrix<std::int32_t> genes_;
    Matrix<float> values_;
    Matrix<float> scores_;
    std::vector<float> all_;
};

/// Takes each sum to what batches of average detection would have given.
void levelBatches(const Detection& detection, std::span<const float> depths, const Binning& binning,
                  std::span<const int> genes, Pool& pool) {
    const int columns = pool.sums.columns();
    std::vector<Matrix<float>> shares(poolFolds, {detection.rates.rows(), columns});
    for (int row = 0; row < std::ssize(binning.cells); ++row) {
        const int batch = detection.batchOfCell[binning.cells[row]];
        for (int fold = 0; fold < poolFolds; ++fold) {
            const int bin = row % 2 * (columns / 2) + binning.bins(row, fold);
            shares[fold](batch, bin) +=
                detection.depths[batch] * depths[row] / std::max(pool.depths(fold, bin), 1e-20F);
        }
    }
    for (int row = 0; row < std::ssize(genes); ++row) {
        std::vector<float> detected(columns, 1e-20F);
        for (int batch = 0; batch < detection.rates.rows(); ++batch) {
            addScaled(detected, detection.rates(batch, genes[row]), shares[poolFoldOf(genes[row])].row(batch));
        }
        std::ranges::transform(pool.sums.row(row), detected, pool.sums.row(row).begin(), std::divides());
    }
}

Pool poolLayer(const Counts& layer, const Detection& detection, std::span<const float> depths, const Binning& binning,
               int bins, std::span<const int> genes, const Progress& progress) {
    const int count = static_cast<int>(genes.size());
    Pool pool{{count, 2 * bins}, {poolFolds, 2 * bins}, {poolFolds, 2 * bins}, {poolFolds, 2 * bins}, {}};
    // Genes that are not asked for go to a spare column, which saves a branch.
    std::vector<int> columns = invertedPlaces(genes, layer.columns);
    std::ranges::replace(columns, -1, count);
    Matrix<float> byBin(2 * bins, count + 1);
    std::vector<double> pairs(count + 1);
    for (int row = 0; row < std::ssize(binning.cells); ++row) {
        progress.throwIfCancelled();
        const float depth = depths[row];
        std::array<float*, poolFolds> sums{};
        for (int fold = 0; fold < poolFolds; ++fold) {
            const int bin = row % 2 * bins + binning.bins(row, fold);
            sums[fold] = byBin.row(bin).data();
            pool.cells(fold, bin) += 1;
            pool.depths(fold, bin) += depth;
            pool.depthSquares(fold, bin) += depth * depth;
        }
        const int cell = binning.cells[row];
        const auto present = layer.rowIndices(cell);
        const auto first = genes.empty() ? present.end() : std::ranges::lower_bound(present, genes.front());
        for (auto entry = first; entry != present.end() && *entry <= genes.back(); ++entry) {
            const int gene = *entry;
            const float value = layer.rowValues(cell)[entry - present.begin()];
            sums[poolFoldOf(gene)][columns[gene]] += value;
            const float detected = detection.rateAt(cell, gene) * detection.depthAt(cell);
            pairs[columns[gene]] += value * (value - 1) / (detected * detected);
        }
    }
    for (int gene = 0; gene < count; ++gene) {
        for (int bin = 0; bin < 2 * bins; ++bin) {
            pool.sums(gene, bin) = byBin(bin, gene);
        }
    }
    if (!detection.empty()) {
        levelBatches(detection, depths, binning, genes, pool);
    }
    // E Σ x(x − 1) = (1 + excess) · Σ mean²
    for (int gene = 0; gene < count; ++gene) {
        const int fold = poolFoldOf(genes[gene]);
        double squares = 0;
        for (int bin = 0; bin < bins; ++bin) {
            const double sum = pool.sums(gene, bin) + pool.sums(gene, bins + bin);
            const double depth = pool.depths(fold, bin) + pool.depths(fold, bins + bin);
            squares += std::max(0.0, sum * (sum - 1)) / std::max(depth * depth, 1e-12) *
                       (pool.depthSquares(fold, bin) + pool.depthSquares(fold, bins + bin));
        }
        pool.excess.push_back(static_cast<float>(std::clamp(pairs[gene] / std::max(squares, 1e-9) - 1, 0.01, 10.0)));
    }
    return pool;
}

} // namespace

// The nearest profile. Profiles come from the other half of the cells, or a cell would be drawn to its own noise.
Binning binCells(const PreparedCells& cells, const CellSet& some, const Skeleton& skeleton, std::uint64_t seed,
                 const Progress& progress) {
    Binning binning;
    std::vector<Place> places;
    for (const int row : Random(seed, 3).sample(static_cast<int>(some.size()), mostPooledCells)) {
        if (skeleton.places[row].placed) {
            binning.cells.push_back(some[row]);
            places.push_back(skeleton.places[row]);
        }
    }
    parallelInvoke(
        [&] { binning.unsplicedDepths = depthsOf(cells.data->unspliced, cells.batches.unspliced, binning.cells); },
        [&] { binning.splicedDepths = depthsOf(cells.data->spliced, cells.batches.spliced, binning.cells); });
    const Sparse<float> logged = loggedCounts(cells, binning.cells, progress);
    const std::vector<int> firstBins = skeleton.binsOf(places);
    std::array<Profiles, 2> profiles;
    parallelFor(2, 1,
                [&](int half, int) { profiles[half] = profilesOf(logged, firstBins, half, skeleton, cells.genes); });
    const auto foldOf = mapped<int>(cells.genes, poolFoldOf);
    binning.bins = Matrix<std::int32_t>(logged.rows, poolFolds);
    for (int segment = 0; const CellSet& rows : Skeleton{skeleton.segments, places}.cellsBySegment()) {
        const std::vector<int> near = binsNear(skeleton, segment++);
        const std::array own{profiles[0].within(near), profiles[1].within(near)};
        parallelFor(static_cast<int>(rows.size()), 256, progress, [&](int begin, int end) {
            BinChooser chooser(logged.columns, own[0].levels.columns());
            for (const int row : std::span(rows).subspan(begin, end - begin)) {
                chooser.choose(logged, row, foldOf, own[1 - row % 2], near, binning.bins.row(row));
            }
        });
    }
    return binning;
}

Pools poolCounts(const Dataset& data, const Batches& batches, const Binning& binning, int bins,
                 std::span<const int> genes, const Progress& progress) {
    Pools pools;
    parallelInvoke(
        [&] {
            pools.unspliced =
                poolLayer(data.unspliced, batches.unspliced, binning.unsplicedDepths, binning, bins, genes, progress);
        },
        [&] {
            pools.spliced =
                poolLayer(data.spliced, batches.spliced, binning.splicedDepths, binning, bins, genes, progress);
        });
    return pools;
}

} // namespace veloscope
