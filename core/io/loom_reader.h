#pragma once

#include "core/io/hdf5_node.h"
#include "core/io/sample.h"

namespace veloscope {

/// Fills a sample, whose `source` is set, from a loom of version 2 or 3.
void readLoomSample(const Hdf5Node& root, const ImportOptions& options, Sample& sample, const Progress& progress);

/// Only the names, columns and embeddings of the cells.
Dataset readLoomCells(const Hdf5Node& root, const Progress& progress);

} // namespace veloscope
