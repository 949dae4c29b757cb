#pragma once

#include "ui/panels/parts/commands.h"

namespace veloscope {

/// Lets the user choose the cells whose value in a numeric column lies in a range.
void openRangeDialog(Commands& commands, SetRole role);

} // namespace veloscope
