#pragma once

// Harmony (Korsunsky et al., Nature Methods 2019). Cells are put in soft clusters by their direction, with a penalty on
// a cluster that has more of a batch than its share. Within each cluster a ridge regression finds each batch's offset,
// which is taken off its cells; then they are clustered again. A cluster of one batch alone has no offset, so a cell
// type that the others lack stays where it is.

#include "core/data/dataset.h"

namespace veloscope {

/// The points without their batches' offsets. Every cell must have a batch. The `flagged` ones have no say, and move as
/// their nearest sound cell does.
Matrix<float> harmonise(const Matrix<float>& points, const Column& batches, std::uint64_t seed,
                        const Progress& progress, const CellSet& flagged = {});

} // namespace veloscope
