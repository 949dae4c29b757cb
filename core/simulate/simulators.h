#pragma once

// The simulators behind examples.h. Each takes options whose cells and genes are set, and fills the layers and
// the columns; the names are left to the caller.

#include "core/simulate/examples.h"

namespace veloscope {

/// Sparse counts of a lineage that forks, as a droplet experiment would see it.
Dataset simulateBranching(const SimulationOptions& options, const Progress& progress);

// The experiments of Li, Wang, Yang and Zhou (arXiv 2306.05707), by section.
Dataset simulateSharedTime(const SimulationOptions& options, const Progress& progress); ///< 2.3
Dataset simulateOnStage(const SimulationOptions& options, const Progress& progress);    ///< 3.3
Dataset simulateOffStage(const SimulationOptions& options, const Progress& progress);   ///< 3.3
Dataset simulateVelocity(const SimulationOptions& options, const Progress& progress);   ///< 3.3
Dataset simulateBandwidth(const SimulationOptions& options, const Progress& progress);  ///< 4.3
Dataset simulateUnbranched(const SimulationOptions& options, const Progress& progress); ///< 5.3
Dataset simulateFork(const SimulationOptions& options, const Progress& progress);       ///< 5.3

} // namespace veloscope
