#pragma once

#include "core/lineage/shape/landmarks.h"
#include "core/lineage/space/cell_space.h"

namespace veloscope {

/// A sample of each group of cells that no neighbours join to another, the largest first. Crowded places are thinned
/// and sparse ones kept whole, so the samples stay small and still hold the rare cell types.
std::vector<CellSample> sampleIslands(const CellSpace& space, std::uint64_t seed, const Progress& progress);

/// Takes the points of the sample's cells from the space, and finds their neighbours there.
void takePoints(CellSample& sample, const CellSpace& space, std::uint64_t seed, const Progress& progress);

/// Whether the cells have no extent beyond their noise.
bool isCloud(const CellSample& island, const CellSpace& space);

} // namespace veloscope
