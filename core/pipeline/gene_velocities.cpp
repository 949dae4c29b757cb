#include "core/pipeline/gene_velocities.h"

#include "core/kinetics/cell_estimates.h"

#include <algorithm>

namespace veloscope {

GeneVelocities::GeneVelocities(const Analysis& analysis, const CellSet& cells) : analysis_(analysis) {
    if (analysis.hasCourses()) {
        std::vector<Place> places(cells.size());
        std::ranges::transform(cells, places.begin(),
                               [&](int cell) { return analysis.lineages->skeleton.places[cell]; });
        courses_.emplace(*analysis.lineages, *analysis.rates, places);
    }
}

bool GeneVelocities::exist(const Analysis& analysis, int gene) {
    return analysis.hasCourses() ? analysis.rates->genes[gene].changes()
                                 : (*analysis.fits)[gene].ok() && analysis.clock->chosen.splicingRates[gene] > 0;
}

std::vector<float> GeneVelocities::of(int gene, std::span<const float> unspliced,
                                      std::span<const float> spliced) const {
    const Clock& clock = *analysis_.clock;
    std::vector<float> velocities = courses_ ? courses_->velocities(analysis_.rates->genes[gene])
                                             : cellVelocities((*analysis_.fits)[gene], unspliced, spliced);
    const auto factor = static_cast<float>(courses_ ? 1 / clock.lineageUnit : clock.chosen.splicingRates[gene]);
    std::ranges::transform(velocities, velocities.begin(), [factor](float velocity) { return velocity * factor; });
    return velocities;
}

} // namespace veloscope
