#pragma once

#include "core/lineage/graph/landmarks.h"

namespace veloscope {

/// A first sketch of one segment. Joints are numbered within the island.
struct Polyline {
    int from = 0;
    int to = 0;
    Matrix<float> corners;
};

struct Tracing {
    std::vector<Polyline> polylines;
    bool limitReached = false;
};

/// The longest path through the island, the branches that stand out from it, and the loops round holes that are
/// `loopWidth` times wider than the noise. Empty for a cloud.
Tracing traceBranches(const Landmarks& island, int mostBranches, int mostLoops, double loopWidth);

/// One closed polyline round the island's two main axes, if the cells form an unbroken ring there, however blurred.
std::vector<Polyline> traceRing(const Landmarks& island);

} // namespace veloscope
