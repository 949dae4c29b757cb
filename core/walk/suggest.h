#pragma once

#include "core/walk/walk.h"

#include <string>
#include <vector>

namespace veloscope {

/// The regions where the walk ends, likeliest first.
std::vector<CellSet> suggestTargets(const Walk& walk, const Progress& progress);

struct TabooSuggestion {
    CellSet cells;           ///< empty if nothing competes with the target
    std::vector<double> gap; ///< per cell: time to the target minus time to the competing fates
    std::string message;     ///< what was found, for the user
};

/// The branches that compete with the target: toward `otherFate`, or if that is empty toward the walk's
/// other end regions.
TabooSuggestion suggestTaboo(const Walk& walk, const CellSet& target, const CellSet& otherFate,
                             const Progress& progress);

} // namespace veloscope
