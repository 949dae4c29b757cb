#pragma once

// The shape that the drawings of several resamples agree on, and how far they do.

#include "core/lineage/shape/tracer.h"

namespace veloscope {

/// A first sketch of one segment. Joints are numbered within the island.
struct Polyline {
    int from = 0;
    int to = 0;
    Matrix<float> corners;
    double support = 1; ///< the share of the resamples that have it
    SegmentSource source = SegmentSource::Found;
};

struct DoubtfulTip {
    Position position;
    double support = 0;
};

struct IslandShape {
    std::vector<Polyline> polylines; ///< none for a cloud
    std::vector<DoubtfulTip> doubtfulTips{};
    bool limitReached = false; ///< of tips or loops
};

/// Tips that recur are kept, and forks whose order does not recur become one.
IslandShape agreedShape(std::vector<Tracer> tracers, const Progress& progress);

} // namespace veloscope
