#pragma once

#include "core/data/estimates.h"
#include "ui/model/content/text.h"

namespace veloscope {

/// To `digits` significant digits, without trailing zeros: "0.0312", "−12.5", "2,480", "3×10⁻⁶".
QString formatNumber(double value, int digits = 3);
QString withDecimals(double value, int decimals);
/// "0.53 (0.41–0.68)", with a decimal more where it is narrow; or "not determined".
QString formatInterval(const Interval& interval);

/// The power of ten of its first digit.
int decadeOf(double value);

} // namespace veloscope
