#pragma once

#include "core/data/dataset.h"
#include "core/data/progress.h"
#include "core/preprocess/batches.h"
#include "core/preprocess/dependence.h"

#include <array>
#include <functional>
#include <memory>
#include <span>
#include <vector>

namespace veloscope {

/// (u, s) of some genes: a row for each gene, a column for each cell.
struct MomentBlock {
    std::vector<int> genes; ///< places in the Dataset
    Matrix<float> unspliced;
    Matrix<float> spliced;
};

/// Mu and Ms: normalised counts, averaged over each cell and its neighbours. They are made a block of
/// genes at a time, so a dense cells × genes matrix need not exist; blocks are kept while they are
/// small. Safe to use from several threads.
class Moments {
public:
    /// Each layer is multiplied by its factor per cell, and divided by its batch's rates. `smoothing` has rows that sum
    /// to 1; without rows the values are left as they stand. `genes` are those that forEachBlock() visits.
    Moments(std::shared_ptr<const Dataset> data, std::vector<float> unsplicedFactors, std::vector<float> splicedFactors,
            Sparse<float> smoothing, std::vector<int> genes, Batches batches = {}, const CellSet& flagged = {});

    /// Visits the analysed genes in order, one block after another, on the calling thread. `first` is the
    /// place of the block's first gene among them. The blocks do not depend on the number of threads.
    void forEachBlock(const Progress& progress, std::string_view activity,
                      const std::function<void(const MomentBlock& block, int first)>& visit) const;

    /// All cells that are not flagged, or a fixed sample where smoothed ones are many. Those repeat their neighbours,
    /// so it tells as much about a gene.
    [[nodiscard]] const CellSet& sampledCells() const;
    /// As forEachBlock(), with a column for each of those. They are smoothed only once.
    void forEachSampledBlock(const Progress& progress, std::string_view activity,
                             const std::function<void(const MomentBlock& block, int first)>& visit) const;

    /// Any genes of the Dataset, analysed or not.
    [[nodiscard]] MomentBlock smoothed(std::span<const int> genes) const;
    /// The same with a column for each sampled cell.
    [[nodiscard]] MomentBlock sampled(std::span<const int> genes) const;
    /// All cells before averaging.
    [[nodiscard]] MomentBlock normalised(std::span<const int> genes) const;
    /// And for some cells: a row for each, and a column for each analysed gene. The unspliced come first.
    [[nodiscard]] std::array<Counts, 2> normalisedCells(std::span<const int> cells) const;

    [[nodiscard]] const Sparse<float>& smoothing() const;
    [[nodiscard]] bool isSmoothed() const { return smoothing().rows > 0; }
    /// Of the sampled cells. Found when first asked for, and kept.
    [[nodiscard]] const Dependence& dependence(const Progress& progress = {}) const;

private:
    struct State;
    std::shared_ptr<State> state_;
};

} // namespace veloscope
