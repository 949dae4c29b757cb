#pragma once

#include "core/walk/walk.h"

#include <vector>

namespace veloscope {

/// The tips of all ends but those that `target` holds a quarter of.
CellSet tipsOutside(const std::vector<EndRegion>& ends, const CellSet& target, int cellCount);

/// The same without the ends whose branch holds a quarter of `target`: it lies on the way to them.
CellSet competingTips(std::vector<EndRegion> ends, const CellSet& target, int cellCount);

} // namespace veloscope
