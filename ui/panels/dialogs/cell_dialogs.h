#pragma once

// Small questions about clusters, subsets and axes.

#include "ui/panels/parts/commands.h"

namespace veloscope {

void askToRecluster(Commands& commands, const ChosenCells& cells);
void askToOrderClusters(Commands& commands);
/// Analyses only the cells or, with `drop`, only the others.
void askToNarrow(Commands& commands, const ChosenCells& cells, bool drop);
void askForDotGenes(Commands& commands);
void askForComponents(Commands& commands);

} // namespace veloscope
