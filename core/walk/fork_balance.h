#pragma once

#include "core/walk/ends.h"

namespace veloscope {

/// The kernel parts the walks at a fork by the angles of its branches, which say nothing about how many cells take
/// each. The sample does: if its cells are walks caught on their way, the mean of their chances is that of the roots.
///
/// So a step to j is weighted by Σ w_k h_k(j), with h_k the chance of end k. This is Doob's transform: the chances
/// become w_k h_k / Σ w h, and the walks that arrive at a given end are the same as before.
void balanceForks(Walk& walk, std::vector<EndRegion> ends, const Progress& progress);

} // namespace veloscope
