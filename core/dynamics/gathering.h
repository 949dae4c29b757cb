#pragma once

// Where walks gather, by which both models tell an end from a mere tip.

#include "core/markov/graph.h"

namespace veloscope {

/// A dead end that keeps less of the walks that it started with is a second origin or a sideshoot.
inline constexpr double keptShare = 0.5;

/// Where walks are after `steps`, if `walks` start in each cell.
std::vector<double> walksAfter(const Sparse<double>& transitions, int steps, std::vector<double> walks,
                               const Progress& progress);

/// The most steps that a cell is from the roots.
int crossingOf(const Graph& graph, const CellSet& roots, const Progress& progress);

double sumAt(std::span<const double> values, std::span<const int> cells);

} // namespace veloscope
