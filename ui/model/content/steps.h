#pragma once

#include "ui/model/content/content.h"

namespace veloscope {

/// Gives `content` its hitting times, or the reason why there are none.
///
/// Where walks are caught in another fate, a mean over all walks counts only the wait there, and comes to millions of
/// steps from every cell. The times are then those of the walks that avoid the other ends, and Content::avoided says
/// so.
void addHittingTimes(Content& content, const Content& previous, const Progress& progress);

/// The walk's end regions, which are found when first needed and kept for as long as the walk.
const std::vector<EndRegion>& endsOf(Content& content, const Progress& progress);

} // namespace veloscope
