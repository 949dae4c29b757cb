#pragma once

#include "ui/panels/parts/commands.h"

namespace veloscope {

/// The four steps, the named sets and the verdict on the arrows. `menu` gets an entry for each step's settings.
QWidget* makeSidebar(Commands& commands, QMenu* menu);

} // namespace veloscope
