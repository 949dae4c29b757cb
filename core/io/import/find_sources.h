#pragma once

#include "core/data/progress.h"
#include "core/io/counts/count_source.h"

namespace veloscope {

/// The samples that these files and folders stand for, each once and with a name of its own. Any file of a Matrix
/// Market folder, a folder above it, or one file of a CSV pair is enough. Throws for what holds no counts.
std::vector<CountSource> findCountSources(const std::vector<std::filesystem::path>& paths,
                                          const Progress& progress = {});

/// For an h5ad or loom without layers: the spliced matrix of the one sample in its folder, where kb leaves it.
std::vector<std::filesystem::path> matricesBeside(const std::filesystem::path& file);

} // namespace veloscope
