#pragma once

#include "core/lineage/direction/lineages.h"

namespace veloscope {

/// Each segment is a region, with the reason for its direction in a sentence or two. The directions are `tested`
/// if there are unspliced counts.
Trust trustOf(const Lineages& lineages, bool tested);

/// How many cells are unplaced, and in which cluster most of them are. Empty if there are none.
std::string describeUnplaced(const Lineages& lineages, const Column* clusters);

/// Of edits, of limits that were reached, and of many unplaced cells.
std::vector<std::string> lineageWarnings(const Lineages& lineages, const Column* clusters);

} // namespace veloscope
