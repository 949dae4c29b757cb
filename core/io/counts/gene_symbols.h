#pragma once

#include "core/io/counts/sample.h"

namespace veloscope {

/// Whether most names are accessions of Ensembl, FlyBase or WormBase.
bool areGeneIds(std::span<const std::string> names);

/// Where the genes are named by ids, notes those in their column `gene_ids`.
void keepGeneIds(Dataset& data);

/// Names genes that have only ids by their symbols, from a column or from the lists that counters write beside
/// their output. So a run has the same names through any of its files.
void nameGenesBySymbol(Sample& sample, const Progress& progress);

} // namespace veloscope
