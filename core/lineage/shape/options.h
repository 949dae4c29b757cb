#pragma once

#include <cstdint>

namespace veloscope {

/// Where a part of the graph comes from. One that was not found has the direction that it was given.
enum class SegmentSource : std::uint8_t { Found, Drawn, TimePoints };

struct ShapeOptions {
    /// A branch must reach this many standard deviations beyond the rest of the graph. The deviation is that of the
    /// other cells in the same direction, so a gene programme that varies everywhere makes no branch. Raising it finds
    /// fewer fates.
    double leastReach = 5;
    /// Beside much longer branches it must reach this many, as real cell states have spurs. Raising it finds fewer
    /// small fates.
    double clearReach = 8.5;
    /// A hole must be this many times wider than the cells' distance from the graph to make a loop. Raising it leaves
    /// more cycles open.
    double clearHole = 5;
    /// A hole this wide makes a loop only if RNA circulates round it. Raising it puts fewer holes to that test.
    double blurredHole = 2.5;
    int resamples = 20;          ///< more measure the support more exactly, and take longer
    double resampledShare = 0.8; ///< of the cells in each. Lowering it lowers the support of faint branches.
    int mostTips = 64;           ///< of one island
    int mostLoops = 8;           ///< of one island
};

/// A part of the graph is drawn if at least this share of the resamples has it.
inline constexpr double keptSupport = 0.7;
/// A tip with less than that, but at least this, is offered as a possible end.
inline constexpr double offeredSupport = 0.2;
/// No direction is called good on a segment with less support than this.
inline constexpr double firmSupport = 0.8;

} // namespace veloscope
