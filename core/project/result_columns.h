#pragma once

#include "core/pipeline/analysis.h"

#include <string>
#include <vector>

namespace veloscope {

// Results under the names that both the tables and the project file give them.

/// A row for each analysed gene: status, stage, and the rates with their intervals.
std::vector<Column> geneResultColumns(const Analysis& analysis);

Column booleanColumn(std::string name, const std::vector<bool>& values);

/// "umap" for "X_umap": what Scanpy and scVelo call the basis.
std::string basisOf(const Embedding& embedding);

} // namespace veloscope
