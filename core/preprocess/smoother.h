#pragma once

#include "core/data/matrix.h"
#include "core/data/progress.h"
#include "core/preprocess/aligned_rows.h"
#include "core/preprocess/batches.h"

#include <span>
#include <vector>

namespace veloscope {

/// Takes some genes out of a sparse layer, scales each cell by its factor, and averages over a graph.
class Smoother {
public:
    /// Memory that one call leaves to the next.
    struct Workspace {
        AlignedRows<float> values;
        AlignedRows<std::uint8_t> bytes;
        std::vector<float> scales;
        AlignedRows<float> means;
    };

    /// `weights` has rows that sum to 1. Without rows, the values are left as they stand.
    explicit Smoother(const Sparse<float>& weights = {}, const Progress& progress = {});

    /// `genes` are at most `genesPerBlock`, none twice. `result` must have a row for each, and a column for each
    /// cell. A gene's values do not depend on which others come with it.
    void apply(const Counts& layer, std::span<const float> factors, const Detection& detection,
               std::span<const int> genes, Workspace& work, Matrix<float>& result, const Progress& progress) const;

private:
    void readCounts(const Counts& layer, std::span<const float> factors, const Detection& detection,
                    std::span<const int> genes, Workspace& work, const Progress& progress) const;
    void average(Workspace& work, const Progress& progress) const;

    // Cells are renumbered so that neighbours lie close together in memory.
    std::vector<int> cellAt_;
    std::vector<int> placeOf_;
    Sparse<float> weights_; ///< between places; a row keeps the order that its cells had
};

} // namespace veloscope
