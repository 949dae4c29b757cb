#pragma once

// The groups lineages, rates and fates of uns/veloscope/results.

#include "core/pipeline/analysis.h"
#include "core/project/result_visitors.h"

namespace veloscope {

void saveLineageResults(const Saver& results, const Analysis& analysis);

/// Leaves null what the file does not have.
void loadLineageResults(const Loader& results, int cells, int genes, Analysis& analysis);

} // namespace veloscope
