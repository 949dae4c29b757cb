#pragma once

#include "core/walk/ends.h"

namespace veloscope {

/// From each cluster (row) to each (column).
struct ClusterTimes {
    Matrix<double> steps;  ///< the mean among the walks that arrive; NaN where hardly any do
    Matrix<double> chance; ///< the share that arrive. Against the flow only border cells do, and in a step or two.
};

/// The other ends are taboo, or the time lost in them would swamp the rest.
ClusterTimes clusterTimes(const Walk& walk, const std::vector<EndRegion>& ends, const Column& clusters,
                          const Progress& progress);

} // namespace veloscope
