#pragma once

#include "core/lineage/direction/lineages.h"

namespace veloscope {

/// Each segment is a region, with the reason for its direction in a sentence or two.
Trust trustOf(const Lineages& lineages);

} // namespace veloscope
