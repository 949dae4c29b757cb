#pragma once

// Ambient RNA is mostly spliced, and a droplet takes it up whatever the size of its cell. So among peers, the smaller a
// cell's nucleus, the larger the share of its spliced counts in genes that only other cells express.

#include "core/quality/measures.h"

namespace veloscope {

/// Whether that is clearly so. `groups` are sound cells of one sample that are alike in their unspliced counts.
bool showsAmbientRna(const Dataset& data, const DropletCounts& droplets, std::span<const CellSet> groups,
                     const Progress& progress);

} // namespace veloscope
