#pragma once

#include "ui/panels/parts/commands.h"

namespace veloscope {

/// Shows the mean steps from each cluster to each other. The analysis must be complete and have clusters.
void openClusterTimes(Commands& commands);

} // namespace veloscope
