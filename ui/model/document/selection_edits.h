#pragma once

#include "core/project/project.h"

#include <cstdint>
#include <string>

namespace veloscope {

enum class SetRole : std::uint8_t { Target, Taboo, Selection };
enum class Combine : std::uint8_t { Replace, Add, Subtract, Intersect };

inline const CellSet& cellsOf(const Selections& selections, SetRole role) {
    return role == SetRole::Target  ? selections.target
           : role == SetRole::Taboo ? selections.taboo
                                    : selections.selected;
}

/// Cells that join the target leave the taboo set, and the reverse. A selection that becomes either is used up.
Selections withCells(Selections selections, SetRole role, const CellSet& cells, Combine how);

/// `wish`, or "wish (2)", "wish (3)"… if a saved set has that name.
std::string freeSetName(const Selections& selections, const std::string& wish);

/// From places among the analysed cells to places in the input, and back without the cells that were set aside.
Selections toInputRows(Selections selections, const Analysis& analysis);
Selections fromInputRows(Selections selections, const Analysis& analysis);

} // namespace veloscope
