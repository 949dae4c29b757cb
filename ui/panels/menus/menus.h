#pragma once

#include "ui/panels/parts/commands.h"

namespace veloscope {

void addEditCommands(Commands& commands, QMenu* menu);
void addCellCommands(Commands& commands, QMenu* menu);
void addEndCommands(Commands& commands, QMenu* menu);
void addAnalysisCommands(Commands& commands, QMenu* menu);
void addViewCommands(Commands& commands, QMenu* menu);
void addSampleCommands(Commands& commands, QMenu* menu);
void addCompareMenu(Commands& commands, QMenu* menu);
void addExportCommands(Commands& commands, QMenu* menu);
void addHelpCommands(Commands& commands, QMenu* menu);

} // namespace veloscope
