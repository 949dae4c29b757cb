#pragma once

#include "core/lineage/direction/lineages.h"

#include <string>

namespace veloscope {

/// Branches that part and join again multiply the routes, so their number needs a limit.
inline constexpr std::size_t mostRoutes = 128;

/// The cycles first.
std::vector<Route> findRoutes(const Lineages& lineages);

/// The cells of a segment between two shares of its cells, counted along it.
CellSet stretchOf(const Skeleton& skeleton, int segment, double from, double to);

/// The same from a share on. Of a drawn segment, only those that the user gave as its end, if there are enough.
CellSet lastStretchOf(const Lineages& lineages, int segment, double from = 0.7);

/// Each after the cluster in which it ends, and all different.
std::vector<std::string> routeNames(const Lineages& lineages, const Column* clusters);

} // namespace veloscope
