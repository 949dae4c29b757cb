#pragma once

#include "core/io/import/import.h"
#include "core/project/project.h"

#include <filesystem>
#include <vector>

namespace veloscope {

/// Takes `input`, which has the analysis's own counts with other columns or embeddings. The results stay.
void replaceAnnotations(Analysis& analysis, Dataset input, const Progress& progress = {});

/// Attaches labels and embeddings, and drops only the results that they outdate.
void annotateProject(Project& project, const std::vector<std::filesystem::path>& files, const ImportOptions& options,
                     ImportReport& report, const Progress& progress);

} // namespace veloscope
