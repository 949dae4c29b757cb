#pragma once

#include "ui/model/content/wording.h"

#include <cmath>

namespace veloscope {

/// Higher for genes that are more worth a first look: well described and, on lineages, with sure rates.
inline double meritOf(const GeneSummary& gene, const Analysis& analysis) {
    if (!analysis.hasCourses()) {
        return gene.explained + (gene.rank <= 1 ? 1 : 0);
    }
    const auto sureness = [](const Interval& rate) { return std::fmax(rate.low / rate.high, 0); };
    return gene.explained + (gene.rank == 0 ? 1 + sureness(gene.rates.halfLife) + sureness(gene.rates.steadyRatio) : 0);
}

} // namespace veloscope
