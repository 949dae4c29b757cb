#pragma once

// Our results in the slots and conventions of scVelo and CellRank. Veloscope never reads them back.

#include "core/project/project_input.h"

namespace veloscope {

/// Writes Ms, Mu, velocity and fit_t, a block of genes at a time. Returns the columns of var that are found on the
/// way: fit_std_u and fit_std_s.
std::vector<Column> writeDenseLayers(const ElementWriter& layers, const Analysis& analysis, const Progress& progress);

/// initial_size and its like, by which scVelo normalises: totals over all genes, where the input has none.
std::vector<Column> scveloCellColumns(const Analysis& analysis);

/// fit_alpha and the other parameters, and velocity_genes.
std::vector<Column> scveloGeneColumns(const Analysis& analysis);

/// velocity_umap and its like, one for each embedding that can be drawn.
std::vector<Embedding> scveloArrows(const Analysis& analysis, const Progress& progress);

/// Writes obsp, and the graphs and parameters in uns.
void writeGraphs(const ProjectGroups& groups, const Analysis& analysis, const Progress& progress);

} // namespace veloscope
