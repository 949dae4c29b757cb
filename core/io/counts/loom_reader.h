#pragma once

#include "core/io/counts/sample.h"
#include "core/io/hdf5/node.h"

namespace veloscope {

/// Fills a sample, whose `source` is set, from a loom of version 2 or 3.
void readLoomSample(const Hdf5Node& root, const ImportOptions& options, Sample& sample, const Progress& progress);

/// All but the matrices.
Dataset readLoomAxes(const Hdf5Node& root, const Progress& progress);

/// Only the names, columns and embeddings of the cells.
Dataset readLoomCells(const Hdf5Node& root, const Progress& progress);

} // namespace veloscope
