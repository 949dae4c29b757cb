#pragma once

// Cell Ranger's counts, which have one layer: an .h5 file, or a Matrix Market file with its lists.

#include "core/io/counts/count_source.h"
#include "core/io/counts/sample.h"
#include "core/io/hdf5/node.h"

namespace veloscope {

bool isCellRangerFile(const Hdf5Node& root);

/// The samples in a folder and up to `depth` below, each once. Raw matrices count only if there is no filtered one.
std::vector<CountSource> plainSourcesBelow(const std::filesystem::path& folder, int depth);

/// For one such .h5 or .mtx file. It is the loom that velocyto made of that run, if there is one.
CountSource plainSourceAt(const std::filesystem::path& file);

/// Leaves out antibodies, guides and the like. `types` has one for each gene of the sample, or none.
void keepGeneExpression(const std::vector<std::string>& types, Sample& sample, const Progress& progress);

void readCellRangerFile(const Hdf5Node& root, Sample& sample, const Progress& progress);

} // namespace veloscope
