#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace veloscope {

/// Equal bins from `low` to `high`.
struct Histogram {
    double low = 0;
    double high = 1;
    std::vector<double> counts;

    [[nodiscard]] double edge(std::size_t bin) const { return low + (high - low) * bin / counts.size(); }
    [[nodiscard]] double tallest() const { return counts.empty() ? 0 : std::ranges::max(counts); }
};

/// Values outside the range, or not finite, are left out.
inline Histogram histogramOf(std::span<const double> values, double low, double high, int bins) {
    Histogram histogram{low, high, std::vector<double>(bins)};
    for (const double value : values) {
        if (value >= low && value <= high && high > low) {
            ++histogram.counts[std::min(bins - 1, static_cast<int>((value - low) / (high - low) * bins))];
        }
    }
    return histogram;
}

} // namespace veloscope
