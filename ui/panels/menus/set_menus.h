#pragma once

#include "ui/model/feeds/chosen_cells.h"
#include "ui/panels/parts/commands.h"

namespace veloscope {

void fillClusterMenu(QMenu* menu, Commands& commands, const ChosenCells& cluster);
void fillSavedSetMenu(QMenu* menu, Commands& commands, const std::string& name);
/// Where the target or taboo set can come from, and what can be done with it.
void fillRoleMenu(QMenu* menu, Commands& commands, SetRole role);

void askToRenameSet(Commands& commands, const std::string& name);
void deleteSet(Document& document, const std::string& name);

} // namespace veloscope
