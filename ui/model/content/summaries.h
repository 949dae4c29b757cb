#pragma once

#include "ui/model/content/colouring.h"

#include <array>
#include <span>
#include <string>
#include <vector>

namespace veloscope {

/// Equal bins from `low` to `high`.
struct Histogram {
    double low = 0;
    double high = 1;
    std::vector<double> counts;

    [[nodiscard]] double edge(std::size_t bin) const { return low + (high - low) * bin / counts.size(); }
    [[nodiscard]] double tallest() const;
};

/// Values outside the range, or not finite, are left out.
Histogram histogramOf(std::span<const double> values, double low, double high, int bins);

/// One layer's counts per cell of the input, before any is set aside.
struct LayerCounts {
    std::vector<double> sorted;
    Histogram logarithmic; ///< of log10, for the cells that have counts
};

struct CountsSummary {
    LayerCounts spliced;
    LayerCounts unspliced;
};

/// Empty for data that are not counts.
CountsSummary summariseCounts(const Dataset& input);

struct ClusterDistribution {
    std::string name;
    Rgb colour = 0;
    int cells = 0;
    int withValue = 0;
    int inTarget = 0;
    int inTaboo = 0;
    double arriving = 0;               ///< the share of its walks that reach the target
    std::array<double, 5> quantiles{}; ///< 5, 25, 50, 75 and 95%, if any cell has a value
};

/// One of the three quantities, by cluster and against a column.
struct HittingSummary {
    Colouring quantity;
    std::vector<ClusterDistribution> clusters;
    std::string againstTitle;
    std::vector<float> against; ///< empty if there is no such numeric column
    ValueRange againstRange;
    double spearman = 0;
};

/// The one that the embedding is coloured by, else the conditional time.
ColourBy hittingQuantity(const ViewState& view);

/// `content` must have its hitting times and clusters.
HittingSummary summariseHitting(const Content& content);

} // namespace veloscope
