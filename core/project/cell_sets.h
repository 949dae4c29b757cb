#pragma once

#include "core/data/set_algebra.h"
#include "core/io/import/cell_lists.h"
#include "core/project/project.h"

#include <string>
#include <string_view>
#include <vector>

namespace veloscope {

CellSet cellsInCategory(const Column& column, int code);
/// Both ends included.
CellSet cellsInRange(const Column& column, double low, double high);

/// By exact names.
NameMatch cellsNamed(const Dataset& data, const std::vector<std::string>& names);
/// The analysed cells that a user's list means, under any prefix or suffix. Those set aside are not unknown.
NameMatch cellsListed(const Analysis& analysis, std::vector<std::string> names);
std::vector<std::string> namesOf(const Dataset& data, const CellSet& cells);

/// The same cells in other data, by name.
CellSet carried(const CellSet& cells, const Dataset& from, const Dataset& to);
Selections carried(Selections selections, const Dataset& from, const Dataset& to);

/// Reads `column=value[,value…]`, `@file` or the name of a saved set. Throws an Error that lists what exists.
CellSet parseCellSet(const Project& project, std::string_view text);

} // namespace veloscope
