#pragma once

#include "core/pipeline/analysis.h"

namespace veloscope {

/// The genes' own clocks, joined as the settings ask.
Clock perGeneClock(const Analysis& analysis, const Progress& progress);

/// The lineages' clock or, if the settings ask for a rescaling, the genes' with the lineages' unit related to it.
Clock lineageClock(const Analysis& analysis, const Progress& progress);

/// For counts of one layer, in which no cell has a time.
Clock missingClock(const Analysis& analysis);

} // namespace veloscope
