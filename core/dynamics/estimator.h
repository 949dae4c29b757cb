#pragma once

#include "core/dynamics/gene_sample.h"

#include <functional>

namespace veloscope {

/// On counts a gene's s changes by byU·u + byS·s + offset, and its coordinate by that over 1 + s.
struct RateLine {
    float byU = 0;
    float byS = 0;
    float offset = 0;

    [[nodiscard]] float velocityAt(float u, float s) const { return (byU * u + byS * s + offset) / (1 + s); }
};

/// One way to tell velocities from each gene's (u, s), and how much each analysed gene counts.
struct VelocityEstimator {
    /// The rate of change of the gene's coordinate in each cell.
    std::function<std::vector<float>(int gene, std::span<const float> unspliced, std::span<const float> spliced)>
        velocities;
    std::vector<float> weights;
    std::vector<RateLine> lines{}; ///< what `velocities` follows on counts; empty on model values
};

/// For counts. A gene whose line does not rise with u has no weight, and the others have 1.
VelocityEstimator lineEstimator(std::vector<RateLine> lines);

/// An estimator's velocities of the genes from `first` on, a row for each that has weight.
struct VelocityBlock {
    VelocityBlock(const VelocityEstimator& estimator, const Matrix<float>& unspliced, const Matrix<float>& spliced,
                  int first, const Progress& progress);

    /// Adds Σ weight · velocity · axis over the genes to each cell's row of `result`.
    void addTo(Matrix<float>& result, const Matrix<float>& axes, std::span<const float> weights) const;

    std::vector<int> genes;
    Matrix<float> velocities;
};

/// Sets the positions of all cells, and returns their velocities by each estimator.
std::vector<Matrix<float>> projectCells(const PreparedCells& cells, const GeneSample& sample,
                                        std::span<const VelocityEstimator> estimators, Matrix<float>& positions,
                                        const Progress& progress);

} // namespace veloscope
