#pragma once

#include "core/lineage/rates/cell_courses.h"
#include "core/pipeline/analysis.h"

namespace veloscope {

/// ds/dt of the analysed genes on the shared clock: by the lineage model if the analysis has one, else by the paper's.
class GeneVelocities {
public:
    /// For these cells. The analysis must have its clock, and outlive this.
    GeneVelocities(const Analysis& analysis, const CellSet& cells);

    [[nodiscard]] static bool exist(const Analysis& analysis, int gene);
    /// From the gene's moments in those cells.
    [[nodiscard]] std::vector<float> of(int gene, std::span<const float> unspliced,
                                        std::span<const float> spliced) const;

private:
    const Analysis& analysis_;
    std::optional<CourseReader> courses_;
};

} // namespace veloscope
