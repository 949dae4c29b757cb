#pragma once

#include "core/io/import/import.h"

namespace veloscope {

/// attachAnnotations() for cells whose samples are known: `samples` has one for each cell.
AnnotationReport attachToSamples(Dataset& data, std::span<const std::string> samples, const std::filesystem::path& file,
                                 const ImportOptions& options, const Progress& progress);

/// Whether something was guessed or renamed, or cells were left out.
bool deservesALook(const AnnotationReport& annotation);

} // namespace veloscope
