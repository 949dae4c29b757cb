#pragma once

// What the quality stage found, in words.

#include "core/pipeline/analysis.h"

namespace veloscope {

/// "210 doublets and 1 damaged cell", of these cells of the input; empty for none.
std::string describeFaults(const Screening& screening, const CellSet& cells);

/// The same of the flagged cells.
std::string describeFlagged(const Analysis& analysis);

/// "17% of the counts are unspliced, which is usual for whole cells."
std::string describeUnsplicedShare(const Quality& quality);

/// "at least 200 detected genes, at most 15% mitochondrial counts"
std::string describeLimits(const ScreeningOptions& options);

/// What was flagged and set aside, and what is known of the samples. Empty for values that are no counts.
std::string describeQuality(const Analysis& analysis);

std::vector<std::string> qualityWarnings(const Analysis& analysis);

/// For each library that several of the groups are lanes of, their names. `libraries` are as librariesOf() gives them.
std::vector<std::vector<std::string>> lanesAmong(std::span<const std::string> names, std::span<const int> libraries);

} // namespace veloscope
