#pragma once

#include "core/lineage/edits/drawn_line.h"
#include "core/lineage/edits/net.h"

namespace veloscope {

/// Puts the line into the net in place of the edges whose cells it takes over, and hangs what those led to on it.
/// `claimed` are the cells of the lines that were drawn before. The line's own edges come last.
void layLine(const DrawnLine& line, const EditSample& sample, const CellSet& claimed, Net& net);

} // namespace veloscope
