#include "core/preprocess/moments.h"

#include "core/data/parallel.h"
#include "core/platform/memory.h"
#include "core/preprocess/kernels.h"
#include "core/preprocess/smoother.h"

#include <algorithm>
#include <mutex>
#include <optional>

namespace veloscope {
namespace {

constexpr double cacheLimit = 2e9; ///< bytes

/// Without the cache each pass smooths again: slower, but it works.
bool fitsInCache(double bytes) { return bytes <= cacheLimit && 2 * bytes <= availableMemory(); }

} // namespace

struct Moments::State {
    std::shared_ptr<const Dataset> data;
    std::vector<float> unsplicedFactors;
    std::vector<float> splicedFactors;
    Batches batches;
    Sparse<float> smoothing;
    std::vector<int> genes;
    std::vector<int> placeOfGene; ///< among `genes`, or -1
    Smoother smoother;
    bool caching = false;
    std::mutex cacheMutex;
    std::vector<std::shared_ptr<const MomentBlock>> cache;
    std::mutex dependenceMutex;
    std::optional<Dependence> dependence;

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
            compute(some, smooth ? smoother : asTheyStand, work, block, {});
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
                 std::vector<float> splicedFactors, Sparse<float> smoothing, std::vector<int> genes,
                 const Progress& progress, Batches batches)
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
    state.smoother = Smoother(state.smoothing, progress);
    state.caching =
        fitsInCache(2.0 * sizeof(float) * state.data->cellCount() * static_cast<double>(state.genes.size()));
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
            state.compute(genes, state.smoother, work, fresh, progress);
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

const Dependence& Moments::dependence(const Progress& progress) const {
    const std::lock_guard lock(state_->dependenceMutex);
    if (!state_->dependence) {
        state_->dependence = findDependence(state_->smoothing, progress);
    }
    return *state_->dependence;
}

} // namespace veloscope
