#pragma once

#include "core/lineage/direction/direction.h"
#include "core/lineage/direction/lag_test.h"

#include <optional>

namespace veloscope {

/// A verdict for each segment, and the way that it points: 1 or -1, also where that is only a guess.
struct Verdicts {
    std::vector<Verdict> ofSegment;
    std::vector<int> signs;
};

Verdicts judgeSegments(const Skeleton& skeleton, const LagTest& test, const DirectionOptions& options,
                       const Progress& progress);

/// The number of the segment's bins before the point where its direction turns, if it does.
std::optional<int> turningPoint(const Skeleton& skeleton, const LagTest& test, const DirectionOptions& options,
                                int segment);

/// Whether u leads s the same way in each quarter of a ring, which no bent line can feign.
bool circulates(const LagTest& test, const DirectionOptions& options, int ring);

} // namespace veloscope
