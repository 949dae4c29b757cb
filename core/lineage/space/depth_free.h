#pragma once

// A stand-in for ln(1 + normalised counts) whose mean does not depend on a cell's depth.
//
// The logarithm is concave and shallow cells are noisier, so the usual values sink as the depth falls, and depth
// becomes a direction among the cells. Thinning every cell to one depth would cure that, but throws counts away. So we
// take the mean, over all such thinnings, of the harmonic number of the thinned count, which grows like a logarithm. If
// each molecule stays with the chance p, that mean is the sum of (1 − (1 − p)ᵏ) / k for k from 1 to the count. A zero
// stays a zero, and the sum also holds for cells that are a little shallower than the common depth, where p is above 1.

#include "core/data/dataset.h"
#include "core/preprocess/batches.h"

namespace veloscope {

/// Replaces each count by that mean. Counts that are not whole are interpolated.
void thinnedLog(std::span<float> counts, float keptShare);

/// One layer's values for some genes. The layer and the detection must outlive it.
class DepthFreeCounts {
public:
    /// `genes` ascend. The `flagged` cells have no say in the common depth.
    DepthFreeCounts(const Counts& layer, const Detection& detection, std::vector<int> genes,
                    const CellSet& flagged = {});

    [[nodiscard]] int geneCount() const { return static_cast<int>(genes_.size()); }
    /// Replaces a cell's counts of those genes, which are places among the chosen ones.
    void transform(int cell, std::span<const std::int32_t> genes, std::span<float> counts) const;
    /// Appends the cell's row and ends it.
    void append(int cell, Sparse<float>& matrix) const;
    /// Each cell's total over the median.
    [[nodiscard]] const std::vector<double>& depths() const { return depths_; }
    /// The variance of a cell's noise is about inverse to this.
    [[nodiscard]] float weightOf(int cell) const { return static_cast<float>(std::min(1.0, depths_[cell])); }
    /// All but those that are so shallow that their values still depend on their depth.
    [[nodiscard]] CellSet deepEnoughCells() const;

private:
    const Counts& layer_;
    const Detection& detection_;
    std::vector<int> genes_;
    std::vector<int> placeOfGene_;
    std::vector<double> depths_;
    double commonDepth_ = 1;
};

} // namespace veloscope
