#pragma once

#include "core/pipeline/analysis.h"

#include <vector>

namespace veloscope {

/// How much a gene pushes the cells along their arrows; negative if it opposes them.
struct GeneDrive {
    int gene = -1; ///< place in the Dataset
    double score = 0;
    bool rising = true; ///< its spliced RNA, in those cells
};

/// For the genes with a velocity, strongest driver first. None if nothing moves there.
std::vector<GeneDrive> drivingGenes(const Analysis& analysis, const CellSet& region, const Progress& progress);

} // namespace veloscope
