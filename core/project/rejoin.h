#pragma once

// Puts the analysed cells and genes of a project together with the rest of its input.

#include "core/data/dataset.h"

namespace veloscope {

/// Undoes selectColumns() on two sets of genes that together are all.
Counts joinGenes(const Counts& a, const std::vector<int>& aGenes, const Counts& b, const std::vector<int>& bGenes,
                 const Progress& progress);

/// The whole input. A column or embedding that Python added is missing in the cells that were set aside.
Dataset joinCells(const Dataset& kept, const std::vector<int>& keptRows, const Dataset& aside);

/// Brings what Python has added, changed or removed in var, which is `shown` for the analysed `genes`, into the
/// `columns` of all genes. The keys that are `ours` are passed over.
void takeEditsOfVar(std::vector<Column>& columns, std::vector<Column> shown, const std::vector<std::string>& ours,
                    const std::vector<int>& genes, int geneCount);

} // namespace veloscope
