#pragma once

#include "core/project/project.h"

#include <cstdint>
#include <string>

namespace veloscope {

enum class SetRole : std::uint8_t { Target, Taboo };
enum class Combine : std::uint8_t { Replace, Add, Subtract };

inline const CellSet& cellsOf(const Selections& selections, SetRole role) {
    return role == SetRole::Target ? selections.target : selections.taboo;
}

/// Cells that join one of the two sets leave the other.
Selections withCells(Selections selections, SetRole role, const CellSet& cells, Combine how);

/// `wish`, or "wish (2)", "wish (3)"… if a saved set has that name.
std::string freeSetName(const Selections& selections, const std::string& wish);

/// From places among the analysed cells to places in the input, and back without the cells that were set aside.
Selections toInputRows(Selections selections, const Analysis& analysis);
Selections fromInputRows(Selections selections, const Analysis& analysis);

} // namespace veloscope
