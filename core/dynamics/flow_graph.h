#pragma once

#include "core/dynamics/dynamics.h"
#include "core/markov/graph.h"

namespace veloscope {

/// Finds where these velocities start on the graph.
FlowGraph findSources(std::shared_ptr<const Graph> graph, const Matrix<float>& positions,
                      const Matrix<float>& velocities, const Progress& progress);

/// The first hundredth of some cells, at least one: as many as make a root.
CellSet firstAsRoots(CellSet ordered);

} // namespace veloscope
