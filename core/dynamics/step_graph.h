#pragma once

#include "core/markov/graph.h"
#include "core/preprocess/prepare.h"

namespace veloscope {

/// Joins each cell to the first `count` of its neighbours, and those to it. Lengths are taken from `positions`.
Graph neighbourGraph(const Neighbours& nearest, int count, const Matrix<float>& positions, const Progress& progress);

/// The steps that the walk may take. The neighbours are those of the unsmoothed counts, or of the user's corrected
/// representation: smoothing draws cells into clumps, and their nearest afterwards seldom lead out of them.
Graph stepGraph(const PreparedCells& cells, int neighbours, const Matrix<float>& positions, const Progress& progress);

} // namespace veloscope
