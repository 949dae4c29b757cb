#pragma once

// The user's corrections of the graph. Each is given as groups of cells, so it can be replayed on any graph of those
// cells. What an edit does not touch stays as it was found.

#include "core/lineage/edits/edit_kind.h"
#include "core/lineage/graph/graph.h"

namespace veloscope {

struct GraphEdit {
    EditKind kind = EditKind::Lineage;
    std::vector<CellSet> groups;
    std::vector<std::string> labels{}; ///< what the user calls each group, if anything
    SegmentSource source = SegmentSource::Drawn;
};

/// A link from each island that ends with one time point to the island that has most cells of the next.
std::vector<GraphEdit> linksByTime(const Skeleton& skeleton, std::span<const double> times);

/// Applies the edits in their order, and places the cells anew. Those that change nothing leave the graph as it is.
LineageGraph editGraph(const PreparedCells& cells, const LineageGraph& found, std::span<const GraphEdit> edits,
                       const GraphOptions& options, std::uint64_t seed, const Progress& progress);

} // namespace veloscope
