#pragma once

// Several libraries of one tissue. The cells have the columns of tissue.h and `sample`.

#include "core/simulate/tissue.h"

namespace veloscope {

/// Two libraries of the same cells, the second a third as deep and poorer in introns.
struct LibraryEffects {
    double geneSpread = 0.3;  ///< of the ln of a library's factor for a gene
    double layerSpread = 0.3; ///< and of a further one for each of its layers
    int lacking = -1;         ///< a population that the second has no cells of
};

Dataset simulateLibraries(const TissuePlan& plan, const LibraryEffects& effects, const SimulationOptions& options,
                          const Progress& progress);

/// What the knock-out does to the fork of "smooth-fork".
struct KnockOutEffects {
    double logOdds = 1.5; ///< of fate A against B
    double halfLife = 2;  ///< the factor for every twentieth gene, whose transcription stays
    double delay = 0;     ///< the ln of a factor on the cells before the fork
    /// Four animals, in the column `animal`, give a sample to each group. Their two differ half as much as animals do.
    bool paired = false;
};

/// Four control animals and four knock-outs, by the column `condition`. Animals also differ in their fates, progress,
/// speed and depth, and in each gene's level, detection and half-life. The genes have `true_half_life_change`.
Dataset simulateKnockOut(const KnockOutEffects& effects, const SimulationOptions& options, const Progress& progress);

} // namespace veloscope
