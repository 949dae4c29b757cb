#pragma once

#include "core/data/dataset.h"
#include "core/data/progress.h"

#include <cstdint>
#include <string>
#include <vector>

namespace veloscope {

struct HittingOptions {
    /// Above 0, the paper's iteration: times become the mean of min(time, limit). 0 solves the equations.
    int stepLimit = 0;
    /// Without it, cells that hardly ever arrive get a rough chance and no conditional time. Following their
    /// chances down through many orders of magnitude can be most of the work.
    bool exactWhereHardly = true;
};

/// Below this chance of reaching the target, a cell is said to hardly ever reach it.
inline constexpr double hardlyReached = 1e-3;

enum class Reach : std::uint8_t { Target, Taboo, Reaches, Hardly, Never };

/// Per cell. A value that does not exist is NaN.
struct HittingTimes {
    std::vector<Reach> reach;
    std::vector<double> reachProbability; ///< of the target before the taboo set
    std::vector<double> conditionalTime;  ///< mean steps to the target, among walks that avoid the taboo set
    std::vector<double> exitTime;         ///< mean steps until either set
    double residual = 0;                  ///< the largest relative error left in any one equation
    std::vector<std::string> warnings;
};

/// Throws an Error for an empty target or sets that overlap. `previous`, if it has as many cells, is
/// where an iterative solver starts.
HittingTimes hittingTimes(const Sparse<double>& transitions, const CellSet& target, const CellSet& taboo,
                          const HittingOptions& options, const Progress& progress,
                          const HittingTimes* previous = nullptr);

} // namespace veloscope
