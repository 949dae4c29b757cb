#pragma once

#include "ui/panels/commands.h"

namespace veloscope {

void addEditCommands(Commands& commands, QMenu* menu);
void addCellCommands(Commands& commands, QMenu* menu);
void addAnalysisCommands(Commands& commands, QMenu* menu);
void addViewCommands(Commands& commands, QMenu* menu);
void addExportCommands(Commands& commands, QMenu* menu);
void addHelpCommands(Commands& commands, QMenu* menu);

/// The name of the open project, fit to start a file name.
QString fileStemOf(const Document& document);

/// What the reading and the analysis want the user to know.
QStringList warningsOf(const Document& document);

} // namespace veloscope
