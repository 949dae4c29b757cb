#pragma once

#include "ui/panels/parts/commands.h"

namespace veloscope {

/// `genes`, with the list of markers in its place while there is one.
QWidget* withMarkersPanel(Commands& commands, QWidget* genes);

} // namespace veloscope
