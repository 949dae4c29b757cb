#pragma once

#include "ui/panels/parts/commands.h"

namespace veloscope {

/// Calls `add` for each cluster, with the menu or submenu for it and a way to get its cells.
void forEachCluster(QMenu* menu, const Analysis& analysis,
                    const std::function<void(QMenu*, const QString&, const std::function<ChosenCells()>&)>& add);

/// Selecting the cells, finding their markers, and naming them.
void addExploration(QMenu* menu, Commands& commands, const ChosenCells& chosen);
/// What applies to all clusters together.
void addClusterChoices(QMenu* menu, Commands& commands);
void addSelectionCommands(Commands& commands, QMenu* menu);

} // namespace veloscope
