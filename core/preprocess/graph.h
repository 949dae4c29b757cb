#pragma once

#include "core/data/dataset.h"
#include "core/preprocess/neighbours.h"

#include <vector>

namespace veloscope {

/// UMAP's symmetric edge weights, h5ad's `connectivities`.
Sparse<float> connectivities(const Neighbours& neighbours, const Progress& progress = {});

/// Each row is the plain mean over a cell, its neighbours and the cells that have it as a neighbour. A `flagged` cell
/// enters no mean but its own.
Sparse<float> smoothingWeights(const Neighbours& neighbours, const Progress& progress = {},
                               const CellSet& flagged = {});

/// The k nearest cells of each cell that are not flagged.
Neighbours soundNeighbours(const Matrix<float>& points, const CellSet& flagged, int k, std::uint64_t seed,
                           const Progress& progress);

/// The cells in an order in which those close together share many neighbours, which keeps them in the cache.
std::vector<int> localOrder(const Sparse<float>& graph, const Progress& progress);

} // namespace veloscope
