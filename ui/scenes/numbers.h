#pragma once

#include "core/kinetics/gene_fit.h"
#include "ui/model/text.h"

#include <QString>

#include <vector>

namespace veloscope {

/// To `digits` significant digits, without trailing zeros: "0.0312", "−12.5", "2,480", "3×10⁻⁶".
QString formatNumber(double value, int digits = 3);
/// "0.53 (0.41 to 0.68)", or "0.53 (not fixed by the data)".
QString formatInterval(const Interval& interval);

struct Tick {
    double value = 0;
    QString label; ///< empty for a minor tick
};

/// Round values from `low` to `high`, of which at most about `most` have labels.
std::vector<Tick> linearTicks(double low, double high, int most);
/// The same for a logarithmic axis; `low` must be positive.
std::vector<Tick> logarithmicTicks(double low, double high, int most);

} // namespace veloscope
