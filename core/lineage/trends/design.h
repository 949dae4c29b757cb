#pragma once

#include "core/lineage/direction/lineages.h"
#include "core/lineage/graph/spline.h"

namespace veloscope {

/// One layer of one gene in the modelled bins.
struct BinnedLayer {
    double mean = 0; ///< counts per cell
    double total = 0;
    std::vector<double> levels; ///< over the mean
    std::vector<double> counts; ///< those expected at a level of 1
    std::vector<double> excess; ///< a level's variance is level / counts + excess · level²

    [[nodiscard]] double varianceAt(int bin, double level) const;
    [[nodiscard]] bool hasCells(int bin) const { return counts[bin] / mean > 3; }
};

/// Which segments are modelled. Rates need evidence for the direction, and trends only a direction.
enum class TrendScope : std::uint8_t { WithEvidence, Directed };

struct BinnedGene {
    BinnedLayer unspliced;
    BinnedLayer spliced;
};

/// What the fits of all genes have in common before any is made.
struct TrendDesign {
    explicit TrendDesign(const Lineages& lineages, TrendScope scope = TrendScope::WithEvidence);

    [[nodiscard]] int size() const { return static_cast<int>(bins.size()); }
    /// Places in `bins`, in the order of the route.
    [[nodiscard]] std::vector<int> binsAlong(const Route& route) const;
    [[nodiscard]] BinnedGene binnedGene(const Pools& pools, int row, int gene) const;

    std::vector<char> modelled; ///< per segment
    std::vector<int> bins;      ///< among all of the skeleton
    std::vector<Place> centres;
    Spline spline;
    std::vector<Spline::Support> supports; ///< of the spline in each
    std::vector<Spline::Bend> bends;
    /// For every bin of the skeleton, the smooth trend of the cells' total counts, over the median total. Totals change
    /// along a lineage through the very kinetics that are measured, so only a cell's depth about that trend is undone.
    std::vector<double> unsplicedTrend;
    std::vector<double> splicedTrend;

private:
    double unsplicedMedian_ = 1;
    double splicedMedian_ = 1;
};

} // namespace veloscope
