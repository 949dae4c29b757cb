#include "core/lineage/direction/lineages.h"

#include <algorithm>
#include <cmath>

namespace veloscope {

double Lineages::shareWith(TrustLevel trust) const {
    const auto count = std::ranges::count(skeleton.places, trust, [&](Place place) { return verdictAt(place).trust; });
    return static_cast<double>(count) / static_cast<double>(skeleton.places.size());
}

TrustLevel Lineages::overallTrust() const {
    if (shareWith(TrustLevel::Good) >= 0.25) {
        return TrustLevel::Good;
    }
    return std::ranges::any_of(verdicts, &Verdict::hasEvidence) ? TrustLevel::Weak : TrustLevel::None;
}

bool Lineages::anyDirected() const { return std::ranges::any_of(verdicts, &Verdict::isDirected); }

double Lineages::supportOf(const EndRegion& end) const {
    if (!(end.walks > 0) || skeleton.places.empty()) {
        return NAN;
    }
    std::vector<int> votes(skeleton.segmentCount());
    for (const int cell : end.tip) {
        ++votes[skeleton.places[cell].segment];
    }
    return skeleton.segments[std::ranges::max_element(votes) - votes.begin()].support;
}

} // namespace veloscope
