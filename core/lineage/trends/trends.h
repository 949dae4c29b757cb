#pragma once

// The third stage of the lineage model: how each gene changes along the lineages. A trend is a penalised spline through
// one layer's raw counts, summed in bins. It assumes no kinetics.

#include "core/lineage/trends/design.h"

#include <memory>

namespace veloscope {

/// A bin that is further off than four deviations counts as if it were no further.
inline constexpr double largestSquare = 16;
/// Variances grow by this for what a spline cannot follow. Set by coverage in simulations.
inline constexpr double smoothingBias = 1.2;
/// A gene's own stiffness stays within this factor of the first one.
inline constexpr double stiffnessRange = 1000;

struct TrendOptions {
    /// Of a layer on the modelled segments. Raising it leaves more rare genes without a trend.
    double leastCounts = 30;
    /// A gene changes if its trend explains this many times what its coefficients would of noise. Raising it calls more
    /// genes flat.
    double leastChange = 3;
    TrendScope scope = TrendScope::WithEvidence;
};

/// One layer of one gene, over its mean.
struct Trend {
    std::vector<double> coefficients; ///< of the design's spline; empty for too few counts
    double stiffness = 0;
    double explained = 0; ///< the share of the variation between bins that is the trend
    bool changes = false;

    [[nodiscard]] bool exists() const { return !coefficients.empty(); }
};

Trend fitTrend(const TrendDesign& design, const BinnedLayer& layer, const TrendOptions& options);

/// In each bin of the design, in counts per cell.
std::vector<double> levelsOf(const TrendDesign& design, const Trend& trend, const BinnedLayer& layer);

struct Trends {
    std::shared_ptr<const TrendDesign> design;
    // For each gene that was asked for; empty if no segment is in the scope.
    std::vector<BinnedGene> counts{};
    std::vector<Trend> spliced{};
};

/// `genes` are any of the Dataset, ascending.
Trends fitTrends(const PreparedCells& cells, const Lineages& lineages, std::span<const int> genes,
                 const TrendOptions& options, const Progress& progress);

std::string summarise(const Trends& trends);

} // namespace veloscope
