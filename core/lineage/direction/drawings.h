#pragma once

// The counts judge what the user drew, and a drawing never raises trust.

#include "core/lineage/direction/verdicts.h"

namespace veloscope {

/// Gives each segment that has nearly the cells of one `before` the edits that one's verdict. So what an edit does not
/// touch keeps its trust, although the cells are binned anew. A part of one is too short to be judged alone: it keeps
/// the direction, with weak trust, unless its own evidence is good.
void keepVerdicts(const Skeleton& before, const Verdicts& earlier, const Skeleton& skeleton, Verdicts& verdicts);

/// Turns the user's segments the way that they were drawn. One that the counts contradict is disputed, and has no
/// trust.
void followDrawings(const Skeleton& skeleton, Verdicts& verdicts);

/// Lowers each cell's trust to what it had `before` the edits, and each segment's to what most of its cells had. A user
/// can try many lines, and the test does not allow for that.
void holdTrust(const Lineages& before, Skeleton& skeleton, Verdicts& verdicts);

} // namespace veloscope
