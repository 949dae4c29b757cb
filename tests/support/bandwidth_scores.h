#pragma once

// The ε-error curve against theory, an exact computation and the paper.

#include <cstdint>
#include <filesystem>

namespace veloscope::test {

/// The ε of least error for f = sin 2πx₁ and a constant velocity, with cells uniform on a 3-torus.
double bestTorusEpsilon(int cells, std::uint64_t seed);
/// The largest relative departure from the exact curves in `folder` (bandwidth_sample.csv, bandwidth_errors.csv).
double referenceCurveError(const std::filesystem::path& folder);

/// The paper's section 4.3 for its linear function, on the `bandwidth` example.
struct PaperCurve {
    double slope = 0; ///< of ln error against ln ε, by least squares over the paper's ε = 0.002, 0.004, …, 0.082
    double bestLogEpsilon = 0;
};
PaperCurve paperErrorCurve(std::uint64_t seed);

} // namespace veloscope::test
