#pragma once

// Student's t test between replicates, paired or not. With many items, each one's variance is moderated toward that of
// items with like counting noise (Smyth 2004, with a trend).

#include "core/contrast/study_design.h"

#include <cmath>

namespace veloscope {

/// One figure of one item, such as a fate or a gene, in each unit.
struct ReplicateFigures {
    std::string item;
    std::vector<double> values; ///< NaN where a unit has too few cells or counts
    double noise = 0;           ///< the variance that sampling alone gives a typical value
};

/// What cannot be had without replicates is NaN.
struct GroupDifference {
    int item = 0;
    int group = 0;
    double effect = NAN; ///< the group's mean less the reference's
    double low = NAN;    ///< of the 95% interval
    double high = NAN;
    double pValue = NAN;
    double qValue = NAN;
};

/// For each contrast, every item that both sides have. q is taken over them all.
std::vector<GroupDifference> testDifferences(std::span<const ReplicateFigures> items,
                                             std::span<const GroupContrast> contrasts);

} // namespace veloscope
