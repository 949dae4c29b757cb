#pragma once

// Doublets are made up by adding pairs of the sample's cells. A droplet's evidence is the logarithm of the density of
// those over that of the single cells, in expression, in depth and in how noisy it is. Cells on their way between two
// states are as deep and as noisy as any other, and are common enough to have their own density.
//
// How many doublets there are is read from the droplets that lie among the clearest made-up ones. Where none does, none
// is called.

#include "core/quality/rough_space.h"

namespace veloscope {

/// For each of the sample's `cells`, which the `space` was learnt from: from 0 to 1, and above a half for a likely
/// doublet. Only the `models`, which are places among the cells, are paired and taken for single cells.
std::vector<double> doubletScores(const RoughSpace& space, const DropletCounts& droplets, const CellSet& cells,
                                  const std::vector<int>& models, const Progress& progress);

} // namespace veloscope
