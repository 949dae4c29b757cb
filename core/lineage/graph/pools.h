#pragma once

#include "core/data/dataset.h"
#include "core/lineage/graph/skeleton.h"

namespace veloscope {

struct Batches;
struct PreparedCells;

/// A cell's noise in a gene helps to decide its place, which would bend that gene's s and leave its u straight, just as
/// a lag does. So the genes are dealt into folds, and each fold is pooled by places that come from the other folds.
inline constexpr int poolFolds = 4;
constexpr int poolFoldOf(int gene) { return gene % poolFolds; }

/// The bins in which cells are pooled. Cells at even and odd places in `cells` form two halves.
struct Binning {
    CellSet cells;             ///< a sample, where there are very many
    Matrix<std::int32_t> bins; ///< a row for each of them, a column for each fold
    /// Each one's total counts in either layer, over the mean total and its batch's depth.
    std::vector<float> unsplicedDepths;
    std::vector<float> splicedDepths;
};

/// `skeleton.places` are those of `some` cells. Each cell stays on its island.
Binning binCells(const PreparedCells& cells, const CellSet& some, const Skeleton& skeleton, std::uint64_t seed,
                 const Progress& progress);

/// One layer's raw counts, summed. Column `half · bins + bin` holds a bin of one half.
struct Pool {
    Matrix<float> sums;         ///< a row for each gene
    Matrix<float> cells;        ///< a row for each fold
    Matrix<float> depths;       ///< the same, each cell counting as its total over the mean total
    Matrix<float> depthSquares; ///< the same for the squares
    std::vector<float> excess;  ///< per gene: a count's variance is mean + excess · mean²
};

struct Pools {
    Pool unspliced;
    Pool spliced;
};

/// `genes` are places in the Dataset, ascending. A gene's sums do not depend on which others come with it.
/// With batches, a sum is scaled by its cells' depth over what their batches detect of it.
Pools poolCounts(const Dataset& data, const Batches& batches, const Binning& binning, int bins,
                 std::span<const int> genes, const Progress& progress);

} // namespace veloscope
