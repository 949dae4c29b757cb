#pragma once

#include "core/data/progress.h"
#include "core/paper/genes/gene_fit.h"
#include "core/preprocess/prepare.h"

namespace veloscope {

/// Fits every analysed gene. Throws an Error if too few are usable.
GeneFits fitGenes(const PreparedCells& cells, const FitOptions& options, const Progress& progress);

/// Fits any one gene of the Dataset, as fitGenes() would.
GeneFit fitOneGene(const PreparedCells& cells, int gene, const FitOptions& options);

} // namespace veloscope
