#pragma once

#include "core/io/import/import.h"

namespace veloscope {

/// attachAnnotations() for cells whose samples are known: `samples` has one for each cell. The first
/// `givenAsCounts` files were listed among the counts, which a refusal then explains.
void attachToSamples(Dataset& data, std::span<const std::string> samples, std::span<const std::filesystem::path> files,
                     std::size_t givenAsCounts, const ImportOptions& options, ImportReport& report,
                     const Progress& progress);

} // namespace veloscope
