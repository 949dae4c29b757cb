#pragma once

#include "core/preprocess/prepare.h"

#include <vector>

namespace veloscope {

/// Mu and Ms without kinetics, with a row for each gene and a column for each sampled cell.
struct Control {
    Matrix<float> unspliced;
    Matrix<float> spliced; ///< as shares of the cell's total; empty where it is unchanged
    /// Per cell, by how much normalising each layer on its own has raised u against s. That shifts all genes at
    /// once, and differs between cell types with no kinetics at all. Empty unless the values are counts.
    std::vector<float> imbalance;
};

struct Controls {
    std::vector<float> imbalance; ///< of the data themselves
    /// u shuffled among the cells and, for counts, each molecule dealt at random to the two layers.
    std::vector<Control> layers;
};

/// What `genes` (places in the Dataset) would look like in the `sampled` cells if the data had no kinetics.
Controls controlsFor(const PreparedCells& cells, const CellSet& sampled, std::span<const int> genes, std::uint64_t seed,
                     const Progress& progress);

} // namespace veloscope
