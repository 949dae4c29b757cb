#pragma once

// How sure the ends are, and which others there might be.

#include "core/pipeline/analysis.h"

namespace veloscope {

/// The support of each end; NaN for one that no traced segment gave. The fates must exist.
std::vector<double> endSupports(const Analysis& analysis);

struct OfferedEnd {
    std::string name;
    CellSet cells;
    double support = 0;
};

/// The tips with too little support to be drawn, the firmest first, unless the user has made them ends.
std::vector<OfferedEnd> offeredEnds(const Analysis& analysis);

/// "Beta (support 95%)", or the name alone for NaN.
std::string withSupport(const std::string& name, double support);

/// The ends that not every resample has, and those that are offered. Empty if there are none.
std::string describeEndSupports(const Analysis& analysis);

} // namespace veloscope
