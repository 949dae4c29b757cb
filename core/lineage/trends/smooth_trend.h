#pragma once

// A gene's spliced counts along every directed lineage. It needs no unspliced counts and no evidence for the direction.

#include "core/lineage/trends/trends.h"

namespace veloscope {

/// In each bin of a design, in counts per cell.
struct SmoothTrend {
    std::vector<double> levels{}; ///< empty for a gene without counts there
    std::vector<double> variances{};
    std::vector<double> observed{};
    std::vector<double> observedErrors{}; ///< NaN in a bin without cells
    std::vector<double> coefficients{};   ///< of the design's spline
    bool changes = false;
};

/// First trends of any `genes` with a count, on all segments with a direction.
Trends directedTrends(const PreparedCells& cells, const Lineages& lineages, std::span<const int> genes,
                      const Progress& progress);

/// Refines one of them until it is as smooth as its counts ask, and finds its band.
SmoothTrend smoothTrend(const Trends& trends, int row);

/// The same for many, by their rows.
std::vector<SmoothTrend> smoothTrends(const Trends& trends, std::span<const int> rows, const Progress& progress);

} // namespace veloscope
