#pragma once

// Edits of a column of clusters. Each keeps one colour for each category, and leaves that of a new cluster empty.

#include "core/pipeline/analysis.h"

namespace veloscope {

/// The clusters that these settings would show, with a row for each cell of the input.
Column editableClusters(const Analysis& analysis, const Settings& settings);

/// Under the name of another cluster, it joins that one. Throws an Error if there is no cluster `from`.
void renameCluster(Column& clusters, const std::string& from, const std::string& to);
void recolourCluster(Column& clusters, const std::string& name, const std::string& colour);
/// The named ones come first, in that order.
void orderClusters(Column& clusters, const std::vector<std::string>& names);
/// Moves the cells into the cluster of that name, which may be new.
void assignToCluster(Column& clusters, const CellSet& rows, const std::string& name);
/// Gives each community of the rows a new cluster: "Beta 1", "Beta 2" where they all were Beta, else numbers.
void splitIntoClusters(Column& clusters, const CellSet& rows, std::span<const std::int32_t> communities);
/// Takes over the labels that `edited`, with the same rows, has for some cells. Clusters of one name are one, but
/// a number that was given anew becomes "Subset 3".
void takeOverClusters(Column& clusters, const Column& edited);

} // namespace veloscope
