#pragma once

// Does u lead s along a stretch of cells? Without kinetics, u = b + a·s however s moves. With them, the point (s, u)
// leaves that line on one side while s rises and on the other while it falls. The test measures the signed area
//
//     ⟨s, level⟩·⟨u, slope⟩ − ⟨u, level⟩·⟨s, slope⟩,
//
// where the level and slope of s come from the other half of the cells. It changes sign with the direction, and with
// the two layers, so neither noise nor an error in the cells' places can make one.

#include "core/lineage/graph/pools.h"

namespace veloscope {

struct Lead {
    double statistic = 0; ///< a t value over genes; positive if u leads s
    /// The sign holds in rising and in falling genes, and when u may depend on s along a parabola.
    bool robust = false;
    bool mixture = false; ///< resting cells in ambient RNA could feign it; see mixtures.h
};

/// A run of bins within one segment.
struct Stretch {
    int segment = 0;
    int begin = 0; ///< in parts of the segment; see LagTest::partsOf()
    int end = 0;
    int sign = 1; ///< which way it is tested; 0 if it only helps to fix a and b, with a lag of its own
};

class LagTest {
public:
    /// The pools are of `genes`.
    LagTest(const Skeleton& skeleton, const Pools& pools, std::span<const int> genes, const Progress& progress);

    [[nodiscard]] int partsOf(int segment) const { return firstParts_[segment + 1] - firstParts_[segment]; }
    /// How many of the segment's bins lie before that part.
    [[nodiscard]] int binsBefore(int segment, int part) const {
        return part * segments_[segment].bins / partsOf(segment);
    }
    [[nodiscard]] Stretch whole(int segment, int sign) const { return {segment, 0, partsOf(segment), sign}; }

    [[nodiscard]] Lead lead(std::span<const Stretch> stretches) const;

private:
    [[nodiscard]] bool couldBeMixture(std::span<const Stretch> stretches) const;

    std::vector<Segment> segments_;
    std::vector<int> firstParts_{0};
    std::vector<double> straightness_; ///< per segment
    std::vector<double> intronRatios_; ///< per part
    Matrix<float> moments_;            ///< a row for each gene that varies: the sums of products in each part
};

} // namespace veloscope
