#pragma once

// The cells that a user names for a lineage stay on it, even where another curve passes nearer.

#include "core/lineage/edits/net.h"

namespace veloscope {

/// A group that a line was drawn through, with its own middle on the line and those of the groups before and after it.
struct Station {
    CellSet cells;
    Position middle;
    std::array<Position, 2> beside;
};

/// `segmentOfEdge` is -1 for an edge that is in no segment.
Barriers barriersOf(std::span<const Station> stations, const Net& net, std::span<const int> segmentOfEdge, int cells);

} // namespace veloscope
