#pragma once

// UMAP (McInnes, Healy and Melville, 2018) in two or three dimensions. `graph` is from connectivities().

#include "core/data/matrix.h"
#include "core/data/progress.h"

#include <cstdint>

namespace veloscope {

/// Lays the cells out from scratch. `points` are what the graph was built from; they set the overall arrangement.
Matrix<float> umapLayout(const Sparse<float>& graph, const Matrix<float>& points, int dimensions, std::uint64_t seed,
                         const Progress& progress);

/// Settles a layout whose overall arrangement is already right.
Matrix<float> refineUmapLayout(const Sparse<float>& graph, const Matrix<float>& start, std::uint64_t seed,
                               const Progress& progress);

} // namespace veloscope
