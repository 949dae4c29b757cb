#include "core/preprocess/moments.h"

#include "core/data/limits.h"
#include "core/preprocess/graph.h"
#include "core/preprocess/support.h"

#include <algorithm>
#include <mutex>

namespace veloscope {
namespace {

constexpr int genesPerBlock = 64;
constexpr double cacheLimit = 2e9; ///< bytes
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

void copyTransposed(const MatrixView& from, float* to, std::ptrdiff_t rowStep) {
    constexpr int strip = 64; // rows that stay in the first-level cache while their columns are read
    for (int first = 0; first < from.rows; first += strip) {
        const int last = std::min(first + strip, from.rows);
        for (int column = 0; column < from.columns; ++column) {
            for (int row = first; row < last; ++row) {
                to[column * rowStep + row] = from.data[row * from.rowStep + column];
            }
        }
    }
}

/// Room for one layer of a block, a row for each cell, so that genes lie in the vector lanes.
struct Workspace {
    AlignedRows counts;
    AlignedRows means;
};

bool fitsInCache(double bytes) {
    if (bytes > cacheLimit) {
        return false;
    }
    try {
        requireMemory(2 * bytes, "Keeping the smoothed counts");
    } catch (const Error&) {
        return false; // slower, but it works
    }
    return true;
}

} // namespace

struct Moments::State {
    std::shared_ptr<const Dataset> data;
    std::vector<float> unsplicedFactors;
    std::vector<float> splicedFactors;
    Sparse<float> smoothing;
    std::vector<int> genes;
    std::vector<int> placeOfGene; ///< among `genes`, or -1
    std::vector<int> visitOrder;
    bool caching = false;
    std::mutex cacheMutex;
    std::vector<std::shared_ptr<const MomentBlock>> cache;

    std::shared_ptr<const MomentBlock> cached(int block) {
        const std::lock_guard lock(cacheMutex);
        return cache[block];
    }

    /// `wanted` must not repeat a gene.
    void readCounts(const Counts& layer, std::span<const float> factors, std::span<const int> wanted, AlignedRows& rows,
                    const Progress& progress) const {
        const auto [first, last] = std::ranges::minmax(wanted);
        std::vector<int> laneOf(last - first + 1, -1);
        for (int lane = 0; lane < std::ssize(wanted); ++lane) {
            laneOf[wanted[lane] - first] = lane;
        }
        parallelFor(layer.rows, cellsPerTask, [&, first = first, last = last](int begin, int end) {
            progress.throwIfCancelled();
            for (int cell = begin; cell < end; ++cell) {
                const auto indices = layer.rowIndices(cell);
                const auto values = layer.rowValues(cell);
                const auto row = rows.row(cell);
                std::ranges::fill(row, 0.0F);
                for (auto k = firstAtLeast(indices, first, layer.columns); k < indices.size() && indices[k] <= last;
                     ++k) {
                    if (const int lane = laneOf[indices[k] - first]; lane >= 0) {
                        row[lane] = values[k] * factors[cell];
                    }
                }
            }
        });
    }

    void average(Workspace& work, const Progress& progress) const {
        parallelFor(smoothing.rows, cellsPerTask, [&](int begin, int end) {
            progress.throwIfCancelled();
            for (const int cell : std::span(visitOrder).subspan(begin, end - begin)) {
                weightedRowSum(work.counts.view(), smoothing.rowIndices(cell), smoothing.rowValues(cell),
                               work.means.row(cell));
            }
        });
    }

    /// Fills `block` with the given genes, reusing its memory and the workspace's.
    void compute(std::span<const int> wanted, bool smooth, Workspace& work, MomentBlock& block,
                 const Progress& progress) const {
        const int cells = data->cellCount();
        const int count = static_cast<int>(wanted.size());
        const int width = count <= 2 ? count : paddedWidth(count);
        smooth = smooth && smoothing.rows > 0;
        if (work.counts.view().columns != width) {
            work = {AlignedRows(cells, width), AlignedRows(smooth ? cells : 0, width)};
        }
        block.genes.assign(wanted.begin(), wanted.end());
        const auto fill = [&](const Counts& layer, std::span<const float> factors, Matrix<float>& result) {
            readCounts(layer, factors, wanted, work.counts, progress);
            if (smooth) {
                average(work, progress);
            }
            if (result.rows() != count) {
                result = Matrix<float>(count, cells);
            }
            const MatrixView byCell = (smooth ? work.means : work.counts).view();
            parallelFor(cells, cellsPerTask, [&](int begin, int end) {
                copyTransposed(byCell.rowRange(begin, end).columnRange(0, count), &result(0, begin), cells);
            });
        };
        fill(data->unspliced, unsplicedFactors, block.unspliced);
        fill(data->spliced, splicedFactors, block.spliced);
    }

    MomentBlock collect(std::span<const int> wanted, bool smooth) {
        const int count = static_cast<int>(wanted.size());
        MomentBlock result{{wanted.begin(), wanted.end()}, {count, data->cellCount()}, {count, data->cellCount()}};
        const auto copyGene = [&](const MomentBlock& from, int row, int to) {
            std::ranges::copy(from.unspliced.row(row), result.unspliced.row(to).begin());
            std::ranges::copy(from.spliced.row(row), result.spliced.row(to).begin());
        };
        std::vector<int> missing;
        for (int row = 0; row < count; ++row) {
            const int place = placeOfGene[wanted[row]];
            if (const auto block = smooth && place >= 0 ? cached(place / genesPerBlock) : nullptr) {
                copyGene(*block, place % genesPerBlock, row);
            } else {
                missing.push_back(wanted[row]);
            }
        }
        std::ranges::sort(missing);
        missing.erase(std::unique(missing.begin(), missing.end()), missing.end());
        Workspace work;
        MomentBlock block;
        for (std::size_t first = 0; first < missing.size(); first += genesPerBlock) {
            const auto some =
                std::span(missing).subspan(first, std::min<std::size_t>(genesPerBlock, missing.size() - first));
            compute(some, smooth, work, block, {});
            for (int row = 0; row < count; ++row) {
                if (const auto found = std::ranges::find(some, wanted[row]); found != some.end()) {
                    copyGene(block, static_cast<int>(found - some.begin()), row);
                }
            }
        }
        return result;
    }
};

Moments::Moments(std::shared_ptr<const Dataset> data, std::vector<float> unsplicedFactors,
                 std::vector<float> splicedFactors, Sparse<float> smoothing, std::vector<int> genes)
    : state_(std::make_shared<State>()) {
    State& state = *state_;
    state.data = std::move(data);
    state.unsplicedFactors = std::move(unsplicedFactors);
    state.splicedFactors = std::move(splicedFactors);
    state.smoothing = std::move(smoothing);
    state.genes = std::move(genes);
    state.placeOfGene.assign(state.data->geneCount(), -1);
    for (int place = 0; place < std::ssize(state.genes); ++place) {
        state.placeOfGene[state.genes[place]] = place;
    }
    state.visitOrder = localOrder(state.smoothing);
    state.caching =
        fitsInCache(2.0 * sizeof(float) * state.data->cellCount() * static_cast<double>(state.genes.size()));
    state.cache.resize((state.genes.size() + genesPerBlock - 1) / genesPerBlock);
}

void Moments::forEachBlock(const Progress& progress, std::string_view activity,
                           const std::function<void(const MomentBlock&, int)>& visit) const {
    State& state = *state_;
    const int count = static_cast<int>(state.genes.size());
    Workspace work;
    MomentBlock fresh;
    for (int first = 0; first < count; first += genesPerBlock) {
        progress.report(activity, static_cast<double>(first) / count);
        auto kept = state.cached(first / genesPerBlock);
        if (!kept) {
            // Outside the lock: two threads may make the same block, but neither waits for the other.
            const auto genes = std::span(state.genes).subspan(first, std::min(genesPerBlock, count - first));
            state.compute(genes, true, work, fresh, progress);
            if (state.caching) {
                kept = std::make_shared<const MomentBlock>(std::exchange(fresh, {}));
                const std::lock_guard lock(state.cacheMutex);
                state.cache[first / genesPerBlock] = kept;
            }
        }
        visit(kept ? *kept : fresh, first);
    }
}

MomentBlock Moments::smoothed(std::span<const int> genes) const { return state_->collect(genes, true); }

MomentBlock Moments::normalised(std::span<const int> genes) const { return state_->collect(genes, false); }

const Sparse<float>& Moments::smoothing() const { return state_->smoothing; }

} // namespace veloscope
