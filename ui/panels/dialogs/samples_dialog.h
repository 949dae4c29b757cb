#pragma once

#include "ui/panels/parts/commands.h"

namespace veloscope {

/// The table in which each sample gets its condition, replicate and batch.
void openSamples(Commands& commands);

} // namespace veloscope
