#pragma once

// Which stage needs which, in either model. This is the one place that chooses between the two.

#include "core/pipeline/analysis.h"

namespace veloscope {

/// The steps whose results would differ under these settings.
Steps outdatedSteps(const Analysis& analysis, const Settings& settings);

/// The analysis without the results of the `changed` steps, and of all that stand on them.
Analysis withoutResults(Analysis analysis, Steps changed);

/// The steps that are still to run, in their order.
std::vector<Step> pendingSteps(const Analysis& analysis);

/// What the lineage model's stages say of their work, as far as their results are at hand.
std::vector<std::string> stageSummaries(const Analysis& analysis);

} // namespace veloscope
