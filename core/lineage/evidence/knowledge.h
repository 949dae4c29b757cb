#pragma once

#include "core/data/dataset.h"
#include "core/lineage/evidence/verdicts.h"

namespace veloscope {

/// What the user knows of the cells' order. Either may be empty.
struct Knowledge {
    CellSet roots;
    std::vector<double> times; ///< per cell, such as the day; NaN where it is not known
};

/// Turns the segments that the counts leave open, and marks those where the counts say otherwise. Roots in the middle
/// of an open segment split it. No trust changes.
void applyKnowledge(const Knowledge& knowledge, Skeleton& skeleton, Verdicts& verdicts);

} // namespace veloscope
