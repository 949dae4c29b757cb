#pragma once

// The axes along which a tissue's cells vary.
//
// A late fork differs in a few genes among a few cells, which the principal components of a whole tissue hardly hold.
// So the tissue is cut into regions, and each gets principal components of its own, as when an analyst subclusters. A
// cell type that is too rare even for its region shows among the cells that those axes explain worst.

#include "core/lineage/space/depth_free.h"
#include "core/preprocess/pca.h"

namespace veloscope {

struct RegionalAxes {
    PrincipalAxes shared;     ///< orthonormal, without variances
    double noiseVariance = 0; ///< the most that noise alone gives an axis of a region
};

/// Those of the regions' own axes that stand out from their noise, and the steps between the regions' means.
RegionalAxes regionalAxes(const DepthFreeCounts& counts, std::span<const CellSet> regions, std::uint64_t seed,
                          const Progress& progress);

/// Further axes, which stand out in what `known` leaves of some cells. `points` are their coordinates on it.
Matrix<float> furtherAxes(const DepthFreeCounts& counts, const CellSet& cells, const PrincipalAxes& known,
                          const Matrix<float>& points, std::uint64_t seed, const Progress& progress);

} // namespace veloscope
