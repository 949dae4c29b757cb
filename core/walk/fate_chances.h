#pragma once

#include "core/walk/fates.h"

namespace veloscope {

/// Of cells in several tips, the last end keeps them. Ends that are left without a tip are dropped.
void separateTips(std::vector<EndRegion>& ends, int cellCount);

/// The matrices are cells × ends.
struct EndChances {
    std::vector<CellSet> tips;
    Matrix<float> chances;       ///< of each end before the others
    Matrix<float> weightedSteps; ///< those times the mean steps of the walks that get there
};

/// No cell may be in two tips.
EndChances chancesOfEnds(const Walk& walk, const std::vector<EndRegion>& ends, const Progress& progress);

} // namespace veloscope
