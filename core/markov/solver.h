#pragma once

#include "core/markov/multilevel.h"

namespace veloscope {

/// State i is solved once |b − A x|_i ≤ absolute + ofRightSide · |b_i| + ofSolution · |x_i|. As A⁻¹ has no
/// negative entry, `ofRightSide` alone bounds the relative error of every x_i for b ≥ 0.
struct Tolerance {
    double absolute = 0;
    double ofRightSide = 0;
    double ofSolution = 0;
};

struct Solution {
    std::vector<double> values;
    std::vector<char> solved; ///< per state, whether it meets the tolerance
    bool converged = false;   ///< all do
    int iterations = 0;
};

/// Solves A x = b by GMRES. A round gains about ten digits on the largest entries; the next works on the
/// states that are still wrong, so that entries many orders smaller come out right too. `start` may be
/// empty. States marked in `vanishing` are known to have x = 0. Every state must have a leak above 0.
Solution solveChain(const Multilevel& system, std::span<const double> b, const Tolerance& tolerance,
                    const Progress& progress, std::span<const double> start = {}, std::span<const char> vanishing = {});

/// The largest |b − A x|_i / (|b| + |A||x|)_i: by how much the equations must change for x to be exact.
double backwardError(const Chain& chain, std::span<const double> b, std::span<const double> x);

} // namespace veloscope
