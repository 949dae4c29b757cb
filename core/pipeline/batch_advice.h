#pragma once

// Batches are never corrected unasked, as only the user knows whether samples should be alike.

#include "core/pipeline/analysis.h"

namespace veloscope {

/// For each group, the share of its cells' neighbours that are in other groups, over what chance would give: 0 for an
/// island, about 1 if it mixes. NaN for a group that is too small to tell.
std::vector<double> mixingOf(const Neighbours& neighbours, const Column& groups);

/// The column of samples that mix least, if they hardly do and no batch is set; else empty.
std::string unmixedColumn(const Analysis& analysis);

/// Advice for samples that do not mix, or what may be wrong with the batch that is set.
std::vector<std::string> batchWarnings(const Analysis& analysis);

} // namespace veloscope
