#pragma once

#include "core/lineage/lineages.h"

#include <string>

namespace veloscope {

/// The word in `direction_trust`: "none", "weak", "good".
std::string_view trustKey(TrustLevel level);

/// Why a segment has its direction and its trust, in a sentence or two.
std::string reasonFor(const Verdict& verdict);

/// What share of the cells has which trust, and what to do about it.
std::string describe(const Lineages& lineages);

/// Where the user's knowledge and the counts disagree; empty if nowhere.
std::string describeDispute(const Lineages& lineages);

} // namespace veloscope
