#pragma once

#include "core/lineage/timetable.h"
#include "core/walk/walk.h"

namespace veloscope {

/// Makes the walk's latent time say no more than the lineages know. It runs from 0 to 1 on each island, and round a
/// cycle with the clock. Beside islands with a direction, one without stays at 0. Only known times order islands.
void keepTimeToLineages(Walk& walk, const Lineages& lineages, const Timetable& timetable, const Knowledge& knowledge);

} // namespace veloscope
