#pragma once

#include "core/data/dataset.h"
#include "core/data/random.h"

namespace veloscope {

/// Up to `count` groups of near points, by k-means. None has fewer than `least`, unless it is the only one.
std::vector<CellSet> nearGroups(const Matrix<float>& points, int count, int least, Random& random,
                                const Progress& progress);

/// Cuts the points again and again, into groups of about `size` and of at least half that.
std::vector<CellSet> peerGroups(const Matrix<float>& points, int size, Random& random, const Progress& progress);

} // namespace veloscope
