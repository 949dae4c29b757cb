#pragma once

// Who is compared with whom. The unit is the replicate: cells of one animal are not independent.

#include "core/data/dataset.h"

namespace veloscope {

/// Names of cell columns, and of a group.
struct CompareOptions {
    std::string by;
    std::string replicate{}; ///< empty if there are none
    std::string reference{}; ///< empty takes the group that is named like a control, or else the first

    bool operator==(const CompareOptions&) const = default;
};

/// The cells of one replicate in one group; without replicates, those of the group.
struct StudyUnit {
    std::string replicate;
    int group = 0;
    CellSet cells;
};

/// One group against the reference, as places among the units.
struct GroupContrast {
    int group = 0;
    std::vector<int> units;
    std::vector<int> references;
    bool paired = false; ///< then the two lists have the same replicates in the same order
};

struct StudyDesign {
    std::vector<std::string> groups;
    int reference = 0;
    std::vector<StudyUnit> units; ///< group by group
    std::vector<GroupContrast> contrasts;
    std::vector<std::string> warnings;
};

/// A unit with fewer is left out.
inline constexpr int leastUnitCells = 10;

/// Throws an Error for a missing column, fewer than two usable groups, or replicates that are only partly paired.
/// The `flagged` cells are in no unit, and lanes of one library are one replicate.
StudyDesign designStudy(const Dataset& data, const CompareOptions& options, const CellSet& flagged = {});

/// "ko (4 replicates) against control (4 replicates), unpaired."
std::string describe(const StudyDesign& design, const GroupContrast& contrast);

} // namespace veloscope
