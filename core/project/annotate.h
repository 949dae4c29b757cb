#pragma once

#include "core/io/import/import.h"
#include "core/project/project.h"

namespace veloscope {

/// Takes `input`, which has the project's own cells and counts with other columns or embeddings. Only the results that
/// they outdate are dropped.
void replaceAnnotations(Project& project, Dataset input, const Progress& progress);

/// The same for the labels and embeddings in some files. If those also leave cells out, the analysis starts again.
void annotateProject(Project& project, const std::vector<std::filesystem::path>& files, const ImportOptions& options,
                     ImportReport& report, const Progress& progress);

} // namespace veloscope
