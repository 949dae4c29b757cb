#pragma once

#include "core/lineage/evidence/lag_test.h"

#include <optional>

namespace veloscope {

enum class TrustLevel : std::uint8_t { None, Weak, Good };

/// Why a segment has the direction that it has.
enum class Ground : std::uint8_t {
    Cloud,  ///< it has none, as its cells have no shape
    NoLead, ///< it has none
    Lead,   ///< u leads s along it
    Way,    ///< u leads s along a longer way that it is part of
    Given,  ///< the user said so, and the counts leave it open
};

struct Verdict {
    TrustLevel trust = TrustLevel::None;
    Ground ground = Ground::NoLead;
    double statistic = 0;    ///< of its own lead, from `from` to `to`
    double wayStatistic = 0; ///< of the way that it takes its direction from
    bool disputed = false;   ///< the user's roots or times point the other way

    [[nodiscard]] bool isDirected() const { return ground > Ground::NoLead; }
    [[nodiscard]] bool hasEvidence() const { return trust != TrustLevel::None; }
};

/// A verdict for each segment, and the way that it points: 1 or -1, also where that is only a guess.
struct Verdicts {
    std::vector<Verdict> ofSegment;
    std::vector<int> signs;
};

Verdicts judgeSegments(const Skeleton& skeleton, const LagTest& test, const Progress& progress);

/// The number of the segment's bins before the point where its direction turns, if it does.
std::optional<int> turningPoint(const Skeleton& skeleton, const LagTest& test, int segment);

/// Whether u leads s the same way in each quarter of a ring, which no bent line can feign.
bool circulates(const LagTest& test, int ring);

} // namespace veloscope
