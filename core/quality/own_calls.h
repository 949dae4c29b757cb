#pragma once

// A column from another tool, in place of our score for doublets or for damage.

#include "core/data/dataset.h"

#include <array>

namespace veloscope {

enum class Fault : std::uint8_t { None, Doublet, Damaged };

/// The words in `quality`, in the order of the enumerators.
inline constexpr std::array<std::string_view, 3> faultKeys{"ok", "doublet", "damaged"};

/// Numbers from 0 to 1 stand as they are. Labels that name the fault, or say yes, give 1, and others 0.
/// Throws an Error if there is no such column, or it can be read neither way.
std::vector<double> ownScores(const Dataset& data, std::string_view column, Fault fault);

// The columns that ownScores() takes.
bool holdsCalls(const Column& column, Fault fault);
std::vector<std::string> ownScoreColumns(const Dataset& data, Fault fault);

} // namespace veloscope
