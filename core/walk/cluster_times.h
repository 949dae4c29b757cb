#pragma once

#include "core/walk/walk.h"

namespace veloscope {

/// Mean conditional time from each category of `clusters` (row) to each (column); NaN where it is
/// hardly ever reached. The walk's other end regions are taboo, or the time lost in them would swamp the rest.
Matrix<double> clusterTimes(const Walk& walk, const Column& clusters, const Progress& progress);

} // namespace veloscope
