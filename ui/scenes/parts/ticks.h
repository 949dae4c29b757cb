#pragma once

#include <QString>

#include <vector>

namespace veloscope {

struct Tick {
    double value = 0;
    QString label; ///< empty for a minor tick
};

/// Round values from `low` to `high`, of which at most about `most` have labels.
std::vector<Tick> linearTicks(double low, double high, int most);
/// The same for a logarithmic axis; `low` must be positive.
std::vector<Tick> logarithmicTicks(double low, double high, int most);

} // namespace veloscope
