#pragma once

#include "core/field/field.h"

#include <vector>

namespace veloscope {

/// How much a gene pushes the cells along their arrows; negative if it opposes them.
struct GeneDrive {
    int gene = -1; ///< place in the Dataset
    double score = 0;
};

/// For the fitted genes, strongest driver first.
std::vector<GeneDrive> drivingGenes(const PreparedCells& cells, const GeneFits& fits, const Clock& clock,
                                    const VelocityField& field, const CellSet& region, const Progress& progress);

} // namespace veloscope
