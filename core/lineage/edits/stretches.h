#pragma once

// Finding the parts of a net that groups of cells stand for, and changing them. Groups are rows of the sample.

#include "core/lineage/edits/drawn_line.h"
#include "core/lineage/edits/net.h"

namespace veloscope {

bool isMostly(const CellSet& rows, const CellSet& members);

/// Those of some edges, from Net::rowsByEdge().
CellSet rowsAlong(std::span<const int> edges, std::span<const CellSet> rows);

/// The node amid a group, or else the tip that is near it or that its cells reach to.
int anchorOf(const Net& net, const EditSample& sample, const CellSet& group);

/// The edges through the groups in turn, and on at both ends as far as their cells go. A link has no cells, so it is
/// meant by those on either side of it. Without edges if the way there leads mostly through other cells.
Net::Trail stretchThrough(const Net& net, const EditSample& sample, std::span<const CellSet> groups);

/// The one edge that parts two groups, if they are joined.
Net::Trail edgeBetween(const Net& net, const EditSample& sample, const CellSet& before, const CellSet& after);

/// Makes the edges the user's, and turns them along the trail.
void giveDirection(const Net::Trail& trail, Net& net);

/// Takes along the stubs that would be left. If nothing at all would, it changes nothing and returns false.
bool removeWithStubs(std::span<const int> edges, const EditSample& sample, Net& net);

/// Edits leave short stretches between two joints, which no cell needs. This contracts one that has a node from
/// `firstNew` on, and returns whether there was any.
bool contractEmptySegment(const EditSample& sample, int firstNew, Net& net);

} // namespace veloscope
