#pragma once

#include "core/lineage/rates/trend_reader.h"
#include "core/pipeline/analysis.h"

namespace veloscope {

/// ds/dt of the analysed genes on the shared clock: by the lineage model if the analysis has one, else per gene.
class GeneVelocities {
public:
    /// For these cells. The analysis must have its clock, and outlive this.
    GeneVelocities(const Analysis& analysis, const CellSet& cells);

    [[nodiscard]] bool exist(int gene) const;
    /// From the gene's moments in those cells.
    [[nodiscard]] std::vector<float> of(int gene, std::span<const float> unspliced,
                                        std::span<const float> spliced) const;

private:
    const Analysis& analysis_;
    std::optional<TrendReader> trends_;
};

} // namespace veloscope
