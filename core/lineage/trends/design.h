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
};

struct BinnedGene {
    BinnedLayer unspliced;
    BinnedLayer spliced;
};

/// What the fits of all genes have in common before any is made. The modelled bins are those with evidence.
struct TrendDesign {
    explicit TrendDesign(const Lineages& lineages);

    [[nodiscard]] int size() const { return static_cast<int>(bins.size()); }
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
