#pragma once

// uns/veloscope/results: each stage's result exactly as it is in memory. It is apart from the slots that scVelo
// reads, so Python may overwrite those without harming the project.

#include "core/io/anndata/element_writer.h"
#include "core/pipeline/analysis.h"

namespace veloscope {

/// obsm/X_pca and obsp/T_fwd must already be in the file: they are linked, not written twice.
void writeResults(const ElementWriter& results, const Analysis& analysis);

/// Gives its results to an analysis that has its input and settings, from `cells` with its data, rows and genes.
void readResults(const Hdf5Node& results, PreparedCells cells, Analysis& analysis, const Progress& progress);

} // namespace veloscope
