#pragma once

#include "core/data/matrix.h"

#include <span>
#include <vector>

namespace veloscope {

/// Takes out of values over cells whatever a constant and the added columns can explain.
class Covariates {
public:
    explicit Covariates(std::size_t cells);

    void add(std::span<const float> column);
    /// 0 if only rounding errors are left.
    [[nodiscard]] std::vector<float> residual(std::span<const float> values) const;

private:
    std::vector<std::vector<float>> directions_;
};

/// The cells, region by region.
struct RegionOrder {
    std::vector<int> cells;
    std::vector<int> ends; ///< per region, where its cells end
};

/// The partial correlation of a gene's u with the change of its s, given all that could link them without kinetics:
/// - s itself;
/// - s as the principal components have it, since given only a noisy s, u still tells of the true one.
class LeadTest {
public:
    LeadTest(const Matrix<float>& positions, RegionOrder order);

    /// All but u.
    struct Gene {
        Covariates given;
        std::vector<float> rise;
    };

    /// `change` is that of the gene's coordinate.
    [[nodiscard]] Gene prepare(std::span<const float> spliced, std::span<const float> change) const;

    /// Writes the correlation in each region and, last, in all. The lines are fitted to all cells: within one
    /// region a gene may only rise, and then its u is above the line throughout.
    void correlate(const Gene& gene, std::span<const float> unspliced, std::span<double> result) const;

private:
    [[nodiscard]] std::vector<float> byRegion(std::span<const float> values) const;

    Covariates components_;
    RegionOrder order_;
};

} // namespace veloscope
