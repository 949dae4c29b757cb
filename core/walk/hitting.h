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
    double residual = 0;                  ///< the largest relative error left in any one equation; 0 if not measured
    std::vector<std::string> warnings;
};

/// Throws an Error for an empty target or sets that overlap.
void checkSets(const CellSet& target, const CellSet& taboo, int cellCount);

/// What is known without any walk: all other cells never arrive.
HittingTimes timesOfSets(const CellSet& target, const CellSet& taboo, int cellCount);

/// Checks the sets.
HittingTimes hittingTimes(const Sparse<double>& transitions, const CellSet& target, const CellSet& taboo,
                          const HittingOptions& options, const Progress& progress);

class LumpedChain;

/// The same, faster, on a chain whose steps go both ways. There is no step limit, and tiny chances are rough.
HittingTimes hittingTimes(const LumpedChain& walk, const CellSet& target, const CellSet& taboo,
                          const Progress& progress);

} // namespace veloscope
