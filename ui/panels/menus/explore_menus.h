#pragma once

#include "ui/panels/parts/commands.h"

namespace veloscope {

/// Calls `add` for each cluster, with a way to get its cells.
void forEachCluster(const Analysis& analysis,
                    const std::function<void(const QString&, const std::function<ChosenCells()>&)>& add);

/// Selecting the cells, finding their markers, and naming them.
void addExploration(QMenu* menu, Commands& commands, const ChosenCells& chosen);
/// What applies to all clusters together.
void addClusterChoices(QMenu* menu, Commands& commands);
void addSelectionCommands(Commands& commands, QMenu* menu);

} // namespace veloscope
