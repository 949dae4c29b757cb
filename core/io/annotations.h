#pragma once

#include "core/io/import.h"

namespace veloscope {

/// attachAnnotations() for cells whose samples are known: `samples` has one for each cell.
AnnotationReport attachToSamples(Dataset& data, std::span<const std::string> samples, const std::filesystem::path& file,
                                 const ImportOptions& options, const Progress& progress);

} // namespace veloscope
