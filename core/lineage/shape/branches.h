#pragma once

#include "core/lineage/shape/landmarks.h"

namespace veloscope {

/// A first course of one segment. Joints are numbered within the island.
struct Course {
    int from = 0;
    int to = 0;
    Matrix<float> corners;
};

/// The longest way through the island, the branches that stand out from it, and the loops round holes that are
/// `loopWidth` times wider than the noise. Empty for a cloud.
std::vector<Course> traceBranches(const Island& island, double loopWidth);

/// One closed course round the island's two main axes, if the cells form an unbroken ring there, however blurred.
std::vector<Course> traceRing(const Island& island);

} // namespace veloscope
