#pragma once

#include "ui/panels/parts/commands.h"

class QBoxLayout;

namespace veloscope {

/// What was flagged, removed or kept as sound, and what can be done about it. Each row shows only if it applies.
void addQualityRows(Commands& commands, QBoxLayout* body);

} // namespace veloscope
