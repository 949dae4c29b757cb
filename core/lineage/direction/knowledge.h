#pragma once

#include "core/lineage/direction/verdicts.h"

namespace veloscope {

/// Turns the segments that the counts leave open, and marks those where the counts say otherwise. Roots in the middle
/// of an open segment split it. No trust changes. Returns the number of cells in which the roots
/// point against the time points; the time points stand there.
int applyKnowledge(const Knowledge& knowledge, Skeleton& skeleton, Verdicts& verdicts);

} // namespace veloscope
