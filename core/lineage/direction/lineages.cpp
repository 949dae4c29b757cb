#include "core/lineage/direction/lineages.h"

#include <algorithm>

namespace veloscope {

double Lineages::shareWith(TrustLevel trust) const {
    const auto count =
        std::ranges::count(skeleton.places, trust, [&](Place place) { return verdictAt(place).trust; });
    return static_cast<double>(count) / static_cast<double>(skeleton.places.size());
}

TrustLevel Lineages::overallTrust() const {
    if (shareWith(TrustLevel::Good) >= 0.25) {
        return TrustLevel::Good;
    }
    return std::ranges::any_of(verdicts, &Verdict::hasEvidence) ? TrustLevel::Weak : TrustLevel::None;
}

bool Lineages::anyDirected() const { return std::ranges::any_of(verdicts, &Verdict::isDirected); }

} // namespace veloscope
