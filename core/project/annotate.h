#pragma once

#include "core/io/import/import.h"
#include "core/project/project.h"

#include <filesystem>
#include <vector>

namespace veloscope {

struct SampleSheet;

/// Writes the sheet's columns, keeping every result that they do not change.
void describeSamples(Project& project, const SampleSheet& sheet, const Progress& progress);

/// Whether `input`, which has the same cells, puts them in other batches. No result outlasts that.
bool changesBatches(const Analysis& analysis, const Dataset& input);

/// Takes `input`, which has the analysis's own counts with other columns or embeddings. The results stay.
void replaceAnnotations(Analysis& analysis, Dataset input, const Progress& progress = {});

/// Attaches labels and embeddings, and drops only the results that they outdate.
void annotateProject(Project& project, const std::vector<std::filesystem::path>& files, const ImportOptions& options,
                     ImportReport& report, const Progress& progress);

} // namespace veloscope
