#pragma once

#include "core/lineage/direction/verdicts.h"

namespace veloscope {

/// Turns the segments that the counts leave open, by the time points, the roots and the drawn segments in that
/// order, and marks those where the counts or a drawing say otherwise. Roots in the middle
/// of an open segment split it. No trust changes. Returns the number of cells in which the roots
/// point against the time points; the time points stand there.
int applyKnowledge(const Knowledge& knowledge, Skeleton& skeleton, Verdicts& verdicts);

} // namespace veloscope
