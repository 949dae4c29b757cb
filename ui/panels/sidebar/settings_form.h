#pragma once

#include "ui/panels/parts/commands.h"

namespace veloscope {

/// An editor and a line of help for each of allOptions() that belongs to the steps from `first` to `last`.
QWidget* settingsForm(Commands& commands, Step first, Step last);

} // namespace veloscope
