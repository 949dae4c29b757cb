#pragma once

#include "ui/panels/parts/commands.h"

class QToolBar;

namespace veloscope {

QToolBar* makeToolBar(Commands& commands);

/// A summary of the project and its warnings on the left; progress and Cancel on the right.
void fillStatusBar(Commands& commands, QStatusBar* bar);

} // namespace veloscope
