#pragma once

#include "core/walk/field.h"

#include <vector>

namespace veloscope {

/// How far the walk's generator is from the flow that it stands for, as a function of ε. Theory gives
/// the slopes −dimension/4 before the minimum and +1/2 after it.
struct BandwidthCurve {
    std::vector<double> epsilons; ///< ascending
    std::vector<double> errors;
    double best = 0;
    bool interiorMinimum = false;
    double rule = 0;      ///< n^(−2/(d+2)) in the data's length scale
    double dimension = 0; ///< the estimated intrinsic d
};

BandwidthCurve bandwidthCurve(const VelocityField& field, const WalkOptions& options, std::uint64_t seed,
                              const Progress& progress);

} // namespace veloscope
