#include "core/lineage/direction/lineages.h"

#include <algorithm>
#include <cmath>

namespace veloscope {

double Lineages::shareWith(TrustLevel trust) const {
    const auto count = std::ranges::count_if(
        skeleton.places, [&](Place place) { return !place.flagged && verdictAt(place).trust == trust; });
    return static_cast<double>(count) /
           static_cast<double>(std::ranges::count(skeleton.places, false, &Place::flagged));
}

TrustLevel Lineages::overallTrust() const {
    if (shareWith(TrustLevel::Good) >= 0.25) {
        return TrustLevel::Good;
    }
    return std::ranges::any_of(verdicts, &Verdict::hasEvidence) ? TrustLevel::Weak : TrustLevel::None;
}

bool Lineages::anyDirected() const { return std::ranges::any_of(verdicts, &Verdict::isDirected); }

bool Lineages::anyGiven() const { return std::ranges::any_of(verdicts, &Verdict::isGiven); }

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
