#pragma once

#include "core/walk/ends.h"

#include <string>
#include <vector>

namespace veloscope {

struct TabooSuggestion {
    CellSet cells;           ///< empty if nothing competes with the target
    std::vector<double> gap; ///< per cell: time to the target minus time to the competing fates
    std::string message;     ///< what was found, for the user
};

/// The branches that compete with the target: toward `otherFate`, or if that is empty toward the other
/// `ends`.
TabooSuggestion suggestTaboo(const Walk& walk, const std::vector<EndRegion>& ends, const CellSet& target,
                             const CellSet& otherFate, const Progress& progress);

} // namespace veloscope
