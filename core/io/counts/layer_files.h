#pragma once

#include "core/io/counts/count_source.h"
#include "core/io/counts/sample.h"
#include "core/io/hdf5/node.h"

namespace veloscope {

/// The layers of an h5ad or loom. The main matrix is among them where the file notes its name.
std::vector<std::string> storedLayers(const Hdf5Node& root);
/// Where one of those is in the file.
std::string layerPath(const Hdf5Node& root, const std::string& name);

/// Fills a sample from files that each hold one layer as their main matrix, as zUMIs writes them.
void readLayerFiles(const CountSource& source, const ImportOptions& options, Sample& sample, const Progress& progress);

} // namespace veloscope
