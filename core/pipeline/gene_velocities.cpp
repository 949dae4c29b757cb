#include "core/pipeline/gene_velocities.h"

#include "core/paper/genes/cell_estimates.h"

#include <algorithm>

namespace veloscope {

GeneVelocities::GeneVelocities(const Analysis& analysis, const CellSet& cells) : analysis_(analysis) {
    if (analysis.hasHalfLives()) {
        trends_.emplace(*analysis.lineages, *analysis.rates, pick(analysis.lineages->skeleton.places, cells));
    }
}

bool GeneVelocities::exist(int gene) const {
    return trends_ ? analysis_.rates->genes[gene].changes()
                   : (*analysis_.fits)[gene].ok() && analysis_.clock->chosen.splicingRates[gene] > 0;
}

std::vector<float> GeneVelocities::of(int gene, std::span<const float> unspliced,
                                      std::span<const float> spliced) const {
    const Clock& clock = *analysis_.clock;
    std::vector<float> velocities = trends_ ? trends_->velocities(analysis_.rates->genes[gene])
                                            : cellVelocities((*analysis_.fits)[gene], unspliced, spliced);
    const auto factor = static_cast<float>(trends_ ? 1 / clock.lineageUnit : clock.chosen.splicingRates[gene]);
    std::ranges::transform(velocities, velocities.begin(), [factor](float velocity) { return velocity * factor; });
    return velocities;
}

} // namespace veloscope
