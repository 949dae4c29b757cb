#pragma once

#include "core/io/counts/sample.h"
#include "core/io/hdf5/node.h"

namespace veloscope {

/// An entry of obsm as coordinates, if it can be that.
std::optional<Matrix<float>> readCoordinates(const Hdf5Node& element, int cells, const Progress& progress);

/// Only the names, columns, colours and embeddings of the cells.
Dataset readCellAnnotations(const Hdf5Node& group, const Progress& progress);

/// Fills a sample, whose `source` is set, from an h5ad of any origin.
void readH5adSample(const Hdf5Node& root, const ImportOptions& options, Sample& sample, const Progress& progress);

} // namespace veloscope
