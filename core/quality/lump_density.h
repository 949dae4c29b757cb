#pragma once

// The density of a cloud of points, as a mixture of round, long-tailed lumps.

#include "core/data/dataset.h"
#include "core/data/random.h"

namespace veloscope {

/// Points, each with the variance of its noise against the others'.
struct NoisyPoints {
    Matrix<float> points;
    std::vector<double> noise;

    [[nodiscard]] NoisyPoints rows(std::span<const int> some) const {
        return {selectRows(points, some), pick(noise, some)};
    }
};

/// The map under which the points scatter about the means of their groups with a variance of 1 in every direction.
Matrix<float> whiteningOf(const NoisyPoints& cloud, std::span<const CellSet> groups);

class LumpDensity {
public:
    /// The cloud must be whitened.
    LumpDensity(const NoisyPoints& cloud, int lumps, Random& random, const Progress& progress);

    /// Up to a constant that depends on the point's noise alone.
    [[nodiscard]] std::vector<double> logDensities(const NoisyPoints& queries, const Progress& progress) const;

private:
    Matrix<float> centres_; ///< a column for each lump
    std::vector<float> variances_;
    std::vector<float> logWeights_;
};

} // namespace veloscope
