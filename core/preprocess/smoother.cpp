// Averaging reads each cell's row some fifty times, so its speed is that of the memory. Genes therefore lie in the
// vector lanes, and a cell whose counts are small whole numbers, as most are, keeps them as bytes: one cache line
// for a block of genes.

#include "core/preprocess/smoother.h"

#include "core/data/parallel.h"
#include "core/preprocess/graph.h"
#include "core/preprocess/kernels.h"

#include <hwy/cache_control.h>

#include <algorithm>
#include <array>
#include <bit>

namespace veloscope {
namespace {

constexpr int cellsPerTask = 512;

/// The first place in a row whose gene is at least `gene`. Genes spread evenly over a row, so walking from a
/// guess touches fewer cache lines than bisection does.
std::size_t firstAtLeast(std::span<const std::int32_t> row, int gene, int geneCount) {
    std::size_t place = row.size() * gene / geneCount;
    while (place > 0 && row[place - 1] >= gene) {
        --place;
    }
    while (place < row.size() && row[place] < gene) {
        ++place;
    }
    return place;
}

/// False if a count is no whole number from 0 to 255.
bool packAsBytes(const float* counts, std::span<std::uint8_t> bytes) {
    // Adding 2^23 leaves the nearest whole number in a float's lowest bits, and the loop has no branch.
    std::array<std::uint8_t, genesPerBlock> packed{};
    int misfits = 0;
    for (int lane = 0; lane < genesPerBlock; ++lane) {
        const std::int32_t low = std::bit_cast<std::int32_t>(counts[lane] + 0x1p23F) & 0xff;
        packed[lane] = static_cast<std::uint8_t>(low);
        misfits |= static_cast<float>(low) != counts[lane] ? 1 : 0;
    }
    std::ranges::copy(packed, bytes.begin());
    return misfits == 0;
}

void copyTransposed(const AlignedRows<float>& byCell, Matrix<float>& byGene) {
    const MatrixView from = viewOf(byCell);
    parallelFor(from.rows, cellsPerTask, [&](int begin, int end) {
        constexpr int strip = 64; // cells that stay in the first-level cache while their genes are read
        for (int first = begin; first < end; first += strip) {
            const int last = std::min(first + strip, end);
            for (int gene = 0; gene < byGene.rows(); ++gene) {
                float* to = byGene.row(gene).data();
                for (int cell = first; cell < last; ++cell) {
                    to[cell] = from.data[cell * from.rowStep + gene];
                }
            }
        }
    });
}

} // namespace

Smoother::Smoother(const Sparse<float>& weights, const Progress& progress)
    : cellAt_(localOrder(weights, progress)), placeOf_(cellAt_.size()) {
    weights_.rows = weights_.columns = weights.rows;
    for (int place = 0; place < weights.rows; ++place) {
        placeOf_[cellAt_[place]] = place;
        weights_.offsets.push_back(weights_.offsets.back() + std::ssize(weights.rowIndices(cellAt_[place])));
    }
    allocateEntries(weights_);
    parallelEach(weights.rows, cellsPerTask, progress, [&](int place) {
        const auto start = weights_.offsets[place];
        std::ranges::transform(weights.rowIndices(cellAt_[place]), weights_.indices.begin() + start,
                               [&](int cell) { return placeOf_[cell]; });
        std::ranges::copy(weights.rowValues(cellAt_[place]), weights_.values.begin() + start);
    });
}

void Smoother::readCounts(const Counts& layer, std::span<const float> factors, const Detection& detection,
                          std::span<const int> genes, Workspace& work, const Progress& progress) const {
    const int first = std::ranges::min(genes);
    const int last = std::ranges::max(genes);
    std::vector<std::uint8_t> laneOf(last - first + 1, genesPerBlock); // other genes go to a spare lane
    for (int lane = 0; lane < std::ssize(genes); ++lane) {
        laneOf[genes[lane] - first] = static_cast<std::uint8_t>(lane);
    }
    parallelFor(layer.rows, cellsPerTask, progress, [&](int begin, int end) {
        // Finding the starts first lets the cache misses of many cells overlap.
        std::array<std::size_t, cellsPerTask> starts{};
        for (int cell = begin; cell < end; ++cell) {
            if (const int ahead = cell + 8; ahead < end) {
                const auto guess = layer.offsets[ahead] + layer.rowIndices(ahead).size() * first / layer.columns;
                hwy::Prefetch(layer.indices.data() + guess);
                hwy::Prefetch(layer.values.data() + guess);
            }
            starts[cell - begin] = firstAtLeast(layer.rowIndices(cell), first, layer.columns);
        }
        for (int cell = begin; cell < end; ++cell) {
            const auto indices = layer.rowIndices(cell);
            const auto values = layer.rowValues(cell);
            std::array<float, genesPerBlock + 1> counts{};
            for (auto k = starts[cell - begin]; k < indices.size() && indices[k] <= last; ++k) {
                counts[laneOf[indices[k] - first]] = values[k];
            }
            for (std::size_t lane = 0; lane < genes.size() && !detection.empty(); ++lane) {
                counts[lane] /= detection.rateAt(cell, genes[lane]);
            }
            const int place = placeOf_.empty() ? cell : placeOf_[cell];
            const float factor = factors[cell];
            const bool asBytes = work.bytes.rows() > 0 && packAsBytes(counts.data(), work.bytes.row(place));
            work.scales[place] = asBytes ? factor : -1;
            if (!asBytes) {
                std::transform(counts.begin(), counts.begin() + work.values.columns(), work.values.row(place).begin(),
                               [factor](float count) { return count * factor; });
            }
        }
    });
}

void Smoother::average(Workspace& work, const Progress& progress) const {
    const PackedCounts packed{work.bytes.data(), work.scales.data(), work.values.data()};
    parallelEach(weights_.rows, cellsPerTask, progress, [&](int place) {
        const auto mean = work.means.row(cellAt_[place]);
        if (work.bytes.rows() > 0) {
            constexpr std::int64_t lead = 24; // rows; about as long as a cache miss takes
            const auto upcoming =
                std::span(weights_.indices).subspan(std::min(weights_.offsets[place] + lead, weights_.offsets.back()));
            for (int lane = 0; lane < genesPerBlock; lane += vectorWidth) {
                hwy::Prefetch(&mean[lane]);
            }
            weightedCountSum(packed, weights_.rowIndices(place), weights_.rowValues(place), upcoming, mean.data());
        } else {
            weightedRowSum(viewOf(work.values), weights_.rowIndices(place), weights_.rowValues(place), mean);
        }
    });
}

void Smoother::apply(const Counts& layer, std::span<const float> factors, const Detection& detection,
                     std::span<const int> genes, Workspace& work, Matrix<float>& result,
                     const Progress& progress) const {
    const bool averages = weights_.rows > 0;
    const int count = static_cast<int>(genes.size());
    const int width = count <= 2 ? count : (count <= vectorWidth ? vectorWidth : genesPerBlock);
    if (work.values.columns() != width) {
        const int cells = layer.rows;
        work = {.values = {cells, width},
                .bytes = {averages && width == genesPerBlock ? cells : 0, genesPerBlock},
                .scales = std::vector<float>(cells),
                .means = {averages ? cells : 0, width}};
    }
    readCounts(layer, factors, detection, genes, work, progress);
    average(work, progress);
    copyTransposed(averages ? work.means : work.values, result);
}

} // namespace veloscope
