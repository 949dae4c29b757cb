#pragma once

// Counts stay raw. What a batch does to them is a factor on what is expected of each of its cells:
//
//     E count = (the cell's total in the layer) · (the gene's share in that state) · (the batch's rate for the gene).
//
// Rates compare cells in the same state, so a batch that lacks a cell type is not thought blind to that type's genes.

#include "core/data/dataset.h"

namespace veloscope {

/// How well each batch detects one layer. Empty without batches.
struct Detection {
    std::vector<std::int32_t> batchOfCell;
    Matrix<float> rates;       ///< batches × all genes; 1 on average
    std::vector<float> depths; ///< each batch's total counts per cell, likewise

    [[nodiscard]] bool empty() const { return rates.empty(); }
    [[nodiscard]] float rateAt(int cell, int gene) const { return empty() ? 1 : rates(batchOfCell[cell], gene); }
    [[nodiscard]] float depthAt(int cell) const { return empty() ? 1 : depths[batchOfCell[cell]]; }
};

struct Batches {
    Detection unspliced;
    Detection spliced;
};

/// The batches by that column, or no categories for an empty name. Throws an Error unless every cell has one.
Column batchesNamed(const Dataset& data, std::string_view column);

/// `space` has the cells' coordinates with the batches aligned. Empty for fewer than two batches. The `flagged` cells
/// do not count.
Batches measureBatches(const Dataset& data, const Column& batches, const Matrix<float>& space, const Progress& progress,
                       const CellSet& flagged = {});

} // namespace veloscope
