#pragma once

#include "core/lineage/rates/rates.h"
#include <array>

namespace veloscope {

/// Reads fitted trends at given places, such as those of the cells.
class TrendReader {
public:
    TrendReader(const Lineages& lineages, const Rates& rates, std::span<const Place> places);

    /// s in counts per cell, and ds/dt. Both are 0 where there is no evidence. The gene must change.
    [[nodiscard]] std::vector<float> levels(const LagFit& fit) const;
    [[nodiscard]] std::vector<float> velocities(const LagFit& fit) const;

    /// What takes normalised counts at each place to the model's counts per cell.
    [[nodiscard]] const std::vector<Abundance>& scales() const { return scales_; }

private:
    struct Stencil {
        std::array<int, 4> indices{};
        std::array<float, 4> level{};
        std::array<float, 4> velocity{};
    };

    [[nodiscard]] std::vector<float> read(const LagFit& fit, std::array<float, 4> Stencil::* factors) const;

    std::vector<Stencil> stencils_;
    std::vector<Abundance> scales_;
};

} // namespace veloscope
