#include "core/lineage/rates/trend_reader.h"
#include "core/lineage/trends/design.h"

#include <algorithm>

namespace veloscope {

TrendReader::TrendReader(const Lineages& lineages, const Rates& rates, std::span<const Place> places)
    : stencils_(places.size()) {
    const TrendDesign& design = *rates.design;
    const std::vector<int> bins = lineages.skeleton.binsOf(places);
    for (std::size_t k = 0; k < places.size(); ++k) {
        scales_.push_back(
            {design.unsplicedTrend[bins[k]] / rates.shared.intronRates[bins[k]], design.splicedTrend[bins[k]]});
        if (places[k].placed && design.modelled[places[k].segment] != 0) {
            const Spline::Support support = design.spline.at(places[k]);
            stencils_[k].indices = support.indices;
            std::ranges::copy(support.values, stencils_[k].level.begin());
            std::ranges::transform(support.slopes, stencils_[k].velocity.begin(),
                                   [&](double slope) { return slope * rates.shared.speeds[bins[k]]; });
        }
    }
}

std::vector<float> TrendReader::read(const LagFit& fit, std::array<float, 4> Stencil::* factors) const {
    return mapped<float>(stencils_, [&](const Stencil& stencil) {
        float sum = 0;
        for (int k = 0; k < 4; ++k) {
            sum += (stencil.*factors)[k] * fit.trend[stencil.indices[k]];
        }
        return sum;
    });
}

std::vector<float> TrendReader::levels(const LagFit& fit) const { return read(fit, &Stencil::level); }
std::vector<float> TrendReader::velocities(const LagFit& fit) const { return read(fit, &Stencil::velocity); }

} // namespace veloscope
