#pragma once

#include "core/data/progress.h"
#include "core/io/counts/count_source.h"

namespace veloscope {

/// The samples that these files and folders stand for, each once and with a name of its own. Any file of a Matrix
/// Market folder, a folder above it, or one file of a CSV pair is enough. Throws for what holds no counts.
std::vector<CountSource> findCountSources(const std::vector<std::filesystem::path>& paths,
                                          const Progress& progress = {});

/// Whether a file that has no unspliced layer is an h5ad, loom or R object with other counts.
bool holdsOneLayer(const std::filesystem::path& file, const Progress& progress);

/// For an h5ad, loom or .h5 without layers: the spliced matrix of the one sample in its folder, where kb leaves it.
std::vector<std::filesystem::path> matricesBeside(const std::filesystem::path& file);

} // namespace veloscope
