#pragma once

#include "core/contrast/comparison.h"

#include <filesystem>

namespace veloscope {

/// A row for each measure, item and group.
void exportDifferences(const Comparison& comparison, const std::filesystem::path& file);
/// The figures that were tested: a row for each measure, item and replicate.
void exportReplicates(const Comparison& comparison, const std::filesystem::path& file);

} // namespace veloscope
