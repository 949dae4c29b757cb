#pragma once

#include "core/data/matrix.h"

#include <span>
#include <vector>

namespace veloscope {

/// Anderson's acceleration of an iteration x ← g(x). It goes on from the combination of the last few results whose
/// changes cancel best, which removes the few parts of the error that fade slowly or swing.
class Anderson {
public:
    /// `result` is g(`start`), and becomes the next start.
    void mix(std::span<const double> start, std::span<double> result);

private:
    static constexpr int depth = 6;

    // Differences from one round to the next, for which single precision is enough.
    std::vector<std::vector<float>> ofChanges_;
    std::vector<std::vector<float>> ofResults_;
    std::vector<float> change_;
    std::vector<float> shift_; ///< that the last mix added
    Matrix<double> products_{depth, depth};
    int rounds_ = 0;
};

} // namespace veloscope
