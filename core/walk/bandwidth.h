#pragma once

#include "core/dynamics/dynamics.h"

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

/// A walk, and functions f on its cells whose true derivatives are known.
struct GeneratorTrial {
    const Matrix<double>& positions;
    const Matrix<double>& directions; ///< v̂: rows of length 1, or 0
    const Matrix<double>& values;     ///< a column for each f
    const Matrix<double>& slopes;     ///< v̂·∇f
    double dimension = 0;
    double kappa = 1;
};

/// For each ε, the root mean square over `cells` of ‖(Pf − f)/√ε − m·v̂·∇f‖. A step may go to any of the
/// `neighbours` nearest cells.
std::vector<double> generatorErrors(const GeneratorTrial& trial, const CellSet& cells, int neighbours,
                                    std::span<const double> epsilons, const Progress& progress);

/// The curve with the coordinates as f, on a sample of cells.
BandwidthCurve bandwidthCurve(const VelocityField& field, const WalkOptions& options, std::uint64_t seed,
                              const Progress& progress);

} // namespace veloscope
