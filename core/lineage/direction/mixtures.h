#pragma once

// Resting cells that hold more or less ambient RNA lie on a line toward the soup. The soup is mostly spliced, so along
// that line u keeps to the cell's own genes for longer than s does, which looks like a lag. Three things give it away:
// all genes change in lockstep, the ratio of the layers' totals changes, and the lag is gone once both layers are
// divided by the same total, since any mixture is then straight in (s, u). Real lineages can show each, but seldom all.

#include "core/lineage/graph/pools.h"

namespace veloscope {

/// How straight the path of the spliced counts is along `count` bins from `first` on.
class StraightPath {
public:
    StraightPath(int first, int count) : first_(first), count_(count) {}

    /// Some genes' smooth levels and their weights: a row for each gene, and the pools' columns.
    void add(const Matrix<float>& levels, const Matrix<float>& weights);
    /// The share of the genes' change that they make in lockstep. Only products of the two halves of the cells enter,
    /// so noise does not count as change, and it can pass 1 a little.
    [[nodiscard]] double straightness() const { return all_ > 0 ? inLockstep_ / all_ : 1; }

private:
    int first_;
    int count_;
    double inLockstep_ = 0;
    double all_ = 0;
};

/// Each part's unspliced depth over its spliced one; NaN if it has no cells. A bin of no part has -1.
std::vector<double> intronRatiosOf(const Pools& pools, std::span<const int> partOfBin, int parts);

} // namespace veloscope
