#pragma once

#include "core/lineage/lineages.h"

#include <string>

namespace veloscope {

/// One lineage: directed segments from an origin to an end, or once round a cycle.
struct Route {
    std::vector<int> segments;
    bool closed = false;
};

/// The cycles first. At most a few dozen.
std::vector<Route> routesOf(const Lineages& lineages);

/// The cells of a segment between two shares of its cells, counted along it.
CellSet stretchOf(const Skeleton& skeleton, int segment, double from, double to);

/// The category that most of the cells are in, as a name: "Beta", "Cluster 3". Empty without clusters.
std::string commonestCluster(const Column* clusters, const CellSet& cells);

/// Each after the cluster in which it ends, and all different.
std::vector<std::string> routeNames(const Lineages& lineages, std::span<const Route> routes, const Column* clusters);

/// Numbers the names that repeat or are empty: "Beta 1", "Beta 2".
void tellApart(std::vector<std::string>& names, std::string_view unnamed);

} // namespace veloscope
