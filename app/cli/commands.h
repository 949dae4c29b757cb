#pragma once

#include "app/cli/command.h"
#include "app/cli/terminal.h"

namespace veloscope::cli {

Command runCommand(Terminal& terminal);
Command hitCommand(Terminal& terminal);
Command markersCommand(Terminal& terminal);
Command exportCommand(Terminal& terminal);
Command compareCommand(Terminal& terminal);
Command simulateCommand(Terminal& terminal);

} // namespace veloscope::cli
