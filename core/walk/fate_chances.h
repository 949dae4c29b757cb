#pragma once

#include "core/walk/fates.h"

namespace veloscope {

/// Of cells in several tips, the last end keeps them. Ends that are left without a tip are dropped.
void separateTips(std::vector<EndRegion>& ends, int cellCount);

/// Each cell's chance of each end before the others. No cell may be in two tips.
Fates solveFates(const Walk& walk, std::vector<EndRegion> ends, const Progress& progress);

} // namespace veloscope
