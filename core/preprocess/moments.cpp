#include "core/preprocess/moments.h"

#include "core/data/parallel.h"
#include "core/data/prefetch.h"
#include "core/data/random.h"
#include "core/data/set_algebra.h"
#include "core/platform/memory.h"
#include "core/preprocess/kernels.h"
#include "core/preprocess/smoother.h"

#include <algorithm>
#include <mutex>
#include <optional>

namespace veloscope {
namespace {

constexpr double cacheLimit = 5e8; ///< bytes
constexpr int mostSampled = 10'000;

/// Without the cache each pass smooths again: slower, but it works.
bool fitsInCache(double bytes) { return bytes <= cacheLimit && 2 * bytes <= availableMemory(); }

/// Fills `some` with those cells' columns, reusing its memory.
void takeCells(const MomentBlock& block, const CellSet& cells, MomentBlock& some) {
    some.genes = block.genes;
    for (const auto layer : {&MomentBlock::unspliced, &MomentBlock::spliced}) {
        if ((some.*layer).rows() != (block.*layer).rows()) {
            some.*layer = {(block.*layer).rows(), static_cast<int>(cells.size())};
        }
        for (int row = 0; row < (block.*layer).rows(); ++row) {
            std::ranges::transform(cells, (some.*layer).row(row).begin(),
                                   [all = (block.*layer).row(row)](int cell) { return all[cell]; });
        }
    }
}

} // namespace

struct Moments::State {
    std::shared_ptr<const Dataset> data;
    std::vector<float> unsplicedFactors;
    std::vector<float> splicedFactors;
    Batches batches;
    Sparse<float> smoothing;
    std::vector<int> genes;
    std::vector<int> placeOfGene; ///< among `genes`, or -1
    std::mutex smootherMutex;
    std::optional<Smoother> keptSmoother;
    bool caching = false;
    std::mutex cacheMutex;
    std::vector<std::shared_ptr<const MomentBlock>> cache;
    CellSet sampled;
    std::mutex sampleMutex;
    std::vector<MomentBlock> sampledBlocks;
    std::mutex dependenceMutex;
    std::optional<Dependence> dependence;

    /// Made when first needed: an analysis of many cells does without it.
    const Smoother& smoother(const Progress& progress) {
        const std::lock_guard lock(smootherMutex);
        return keptSmoother ? *keptSmoother : keptSmoother.emplace(smoothing, progress);
    }

    std::shared_ptr<const MomentBlock> cached(int block) {
        const std::lock_guard lock(cacheMutex);
        return cache[block];
    }

    /// Fills `block` with the given genes, reusing its memory.
    void compute(std::span<const int> wanted, const Smoother& method, Smoother::Workspace& work, MomentBlock& block,
                 const Progress& progress) const {
        if (block.genes.size() != wanted.size()) {
            const auto allocate = [&](Matrix<float>& layer) {
                layer = {static_cast<int>(wanted.size()), data->cellCount()};
            };
            parallelInvoke([&] { allocate(block.unspliced); }, [&] { allocate(block.spliced); });
        }
        block.genes.assign(wanted.begin(), wanted.end());
        method.apply(data->unspliced, unsplicedFactors, batches.unspliced, wanted, work, block.unspliced, progress);
        method.apply(data->spliced, splicedFactors, batches.spliced, wanted, work, block.spliced, progress);
    }

    /// Adds up whole sparse rows, which for few cells is far less work than smoothing all.
    void smoothSample(const Counts& layer, std::span<const float> factors, const Detection& detection,
                      std::vector<MomentBlock>& blocks, Matrix<float> MomentBlock::* target,
                      const Progress& progress) const {
        constexpr int strip = 16; // cells whose values fill a cache line
        const int count = static_cast<int>(genes.size());
        parallelFor(static_cast<int>(sampled.size()), strip, progress, [&](int begin, int end) {
            Matrix<float> sums(strip, layer.columns);
            for (int k = begin; k < end; ++k) {
                float* sum = sums.row(k - begin).data();
                const auto around = smoothing.rowIndices(sampled[k]);
                for (std::size_t e = 0; e < around.size(); ++e) {
                    const int cell = around[e];
                    prefetch(std::span(layer.offsets).subspan(around[std::min(e + 3, around.size() - 1)], 1));
                    if (e + 1 < around.size()) {
                        prefetch(layer.rowIndices(around[e + 1]));
                        prefetch(layer.rowValues(around[e + 1]));
                    }
                    const float weight = smoothing.rowValues(sampled[k])[e] * factors[cell];
                    const auto present = layer.rowIndices(cell);
                    const auto values = layer.rowValues(cell);
                    for (std::size_t entry = 0; entry < present.size() && detection.empty(); ++entry) {
                        sum[present[entry]] += weight * values[entry];
                    }
                    for (std::size_t entry = 0; entry < present.size() && !detection.empty(); ++entry) {
                        sum[present[entry]] += weight * values[entry] / detection.rateAt(cell, present[entry]);
                    }
                }
            }
            for (int place = 0; place < count; ++place) {
                const auto row = (blocks[place / genesPerBlock].*target).row(place % genesPerBlock);
                for (int k = begin; k < end; ++k) {
                    row[k] = sums(k - begin, genes[place]);
                }
            }
        });
    }

    const std::vector<MomentBlock>& blocksOfSample(const Progress& progress) {
        const std::lock_guard lock(sampleMutex);
        if (sampledBlocks.empty()) {
            std::vector<MomentBlock> blocks;
            for (auto first = genes.begin(); first != genes.end(); first += std::ssize(blocks.back().genes)) {
                const int count = std::min<int>(genesPerBlock, static_cast<int>(genes.end() - first));
                const Matrix<float> zeros(count, static_cast<int>(sampled.size()));
                blocks.push_back({{first, first + count}, zeros, zeros});
            }
            smoothSample(data->unspliced, unsplicedFactors, batches.unspliced, blocks, &MomentBlock::unspliced,
                         progress);
            smoothSample(data->spliced, splicedFactors, batches.spliced, blocks, &MomentBlock::spliced, progress);
            sampledBlocks = std::move(blocks);
        }
        return sampledBlocks;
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
        const Smoother asTheyStand;
        Smoother::Workspace work;
        MomentBlock block;
        for (std::size_t first = 0; first < missing.size(); first += genesPerBlock) {
            const auto some =
                std::span(missing).subspan(first, std::min<std::size_t>(genesPerBlock, missing.size() - first));
            compute(some, smooth ? smoother({}) : asTheyStand, work, block, {});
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
                 std::vector<float> splicedFactors, Sparse<float> smoothing, std::vector<int> genes, Batches batches,
                 const CellSet& flagged)
    : state_(std::make_shared<State>()) {
    State& state = *state_;
    state.data = std::move(data);
    state.unsplicedFactors = std::move(unsplicedFactors);
    state.splicedFactors = std::move(splicedFactors);
    state.batches = std::move(batches);
    state.smoothing = std::move(smoothing);
    state.genes = std::move(genes);
    state.placeOfGene.assign(state.data->geneCount(), -1);
    for (int place = 0; place < std::ssize(state.genes); ++place) {
        state.placeOfGene[state.genes[place]] = place;
    }
    state.caching =
        fitsInCache(2.0 * sizeof(float) * state.data->cellCount() * static_cast<double>(state.genes.size()));
    // The beginning of the order in which plots draw the cells, so that those have all of the sample.
    state.sampled = Random(1).permutation(state.data->cellCount());
    state.sampled.resize(isSmoothed() ? std::min(state.data->cellCount(), mostSampled) : state.sampled.size());
    std::ranges::sort(state.sampled);
    state.sampled = without(state.sampled, flagged);
    state.cache.resize((state.genes.size() + genesPerBlock - 1) / genesPerBlock);
}

void Moments::forEachBlock(const Progress& progress, std::string_view activity,
                           const std::function<void(const MomentBlock&, int)>& visit) const {
    State& state = *state_;
    const int count = static_cast<int>(state.genes.size());
    Smoother::Workspace work;
    MomentBlock fresh;
    for (int first = 0; first < count; first += genesPerBlock) {
        progress.report(activity, static_cast<double>(first) / count);
        auto kept = state.cached(first / genesPerBlock);
        if (!kept) {
            // Outside the lock: two threads may make the same block, but neither waits for the other.
            const auto genes = std::span(state.genes).subspan(first, std::min(genesPerBlock, count - first));
            state.compute(genes, state.smoother(progress), work, fresh, progress);
            if (state.caching) {
                kept = std::make_shared<const MomentBlock>(std::exchange(fresh, {}));
                const std::lock_guard lock(state.cacheMutex);
                state.cache[first / genesPerBlock] = kept;
            }
        }
        visit(kept ? *kept : fresh, first);
    }
}

const CellSet& Moments::sampledCells() const { return state_->sampled; }

void Moments::forEachSampledBlock(const Progress& progress, std::string_view activity,
                                  const std::function<void(const MomentBlock&, int)>& visit) const {
    if (std::ssize(state_->sampled) == state_->data->cellCount()) {
        forEachBlock(progress, activity, visit);
        return;
    }
    if (state_->data->cellCount() <= mostSampled) {
        MomentBlock sampled;
        forEachBlock(progress, activity, [&](const MomentBlock& block, int first) {
            takeCells(block, state_->sampled, sampled);
            visit(sampled, first);
        });
        return;
    }
    progress.report(activity, 0);
    for (int first = 0; const MomentBlock& block : state_->blocksOfSample(progress)) {
        progress.report(activity, first / static_cast<double>(state_->genes.size()));
        visit(block, first);
        first += genesPerBlock;
    }
}

MomentBlock Moments::smoothed(std::span<const int> genes) const { return state_->collect(genes, true); }

MomentBlock Moments::sampled(std::span<const int> genes) const {
    MomentBlock some;
    takeCells(smoothed(genes), state_->sampled, some);
    return some;
}

MomentBlock Moments::normalised(std::span<const int> genes) const { return state_->collect(genes, false); }

std::array<Counts, 2> Moments::normalisedCells(std::span<const int> cells) const {
    const State& state = *state_;
    const auto layerOf = [&](const Counts& counts, std::span<const float> factors, const Detection& detection) {
        Counts layer = selectEntries(counts, cells, state.genes);
        for (int row = 0; row < layer.rows; ++row) {
            const std::span values(layer.values.data() + layer.offsets[row], layer.rowValues(row).size());
            for (const float factor = factors[cells[row]]; float& value : values) {
                value *= factor;
            }
            for (std::size_t k = 0; k < values.size() && !detection.empty(); ++k) {
                values[k] /= detection.rateAt(cells[row], state.genes[layer.rowIndices(row)[k]]);
            }
        }
        return layer;
    };
    return {layerOf(state.data->unspliced, state.unsplicedFactors, state.batches.unspliced),
            layerOf(state.data->spliced, state.splicedFactors, state.batches.spliced)};
}

const Sparse<float>& Moments::smoothing() const { return state_->smoothing; }

const Dependence& Moments::dependence(const Progress& progress) const {
    const std::lock_guard lock(state_->dependenceMutex);
    if (!state_->dependence) {
        Dependence found = findDependence(state_->smoothing, progress);
        if (found.smoothed()) {
            auto blocks = pick(found.blockOfCell, state_->sampled);
            found.blockOfCell = std::move(blocks);
        }
        state_->dependence = std::move(found);
    }
    return *state_->dependence;
}

} // namespace veloscope
