#pragma once

#include "core/data/progress.h"

#include <array>
#include <span>
#include <vector>

namespace veloscope {

using SpacePoint = std::array<float, 3>;
using SpaceCurve = std::vector<SpacePoint>;

/// Streamlines that keep apart, through the averaged arrows of cells in a ball of diameter 1 about the origin.
/// Lines start at the first cells, so these should be in random order. All values must be finite.
std::vector<SpaceCurve> traceSpaceFlow(std::span<const SpacePoint> cells, std::span<const SpacePoint> arrows,
                                       const Progress& progress);

} // namespace veloscope
