#pragma once

#include <limits>

namespace veloscope {

/// An estimate with its 95% interval. The bounds are NaN where the data do not fix the quantity, and the
/// value too where it does not exist.
struct Interval {
    double value = std::numeric_limits<double>::quiet_NaN();
    double low = std::numeric_limits<double>::quiet_NaN();
    double high = std::numeric_limits<double>::quiet_NaN();

    [[nodiscard]] bool determined() const { return low <= high; }
    [[nodiscard]] Interval times(double factor) const { return {value * factor, low * factor, high * factor}; }
};

/// Amounts of one gene.
struct Abundance {
    double unspliced = 0;
    double spliced = 0;
};

} // namespace veloscope
