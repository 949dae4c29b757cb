#pragma once

// The dialogs that the menus open.

#include "ui/panels/parts/commands.h"

namespace veloscope {

void askToRecluster(Commands& commands, const ChosenCells& cells);
void askToOrderClusters(Commands& commands);
/// Analyses only the cells or, with `drop`, only the others.
void askToNarrow(Commands& commands, const ChosenCells& cells, bool drop);
void askForDotGenes(Commands& commands);
void askForCascadeGenes(Commands& commands);
void askForComponents(Commands& commands);

/// Shows the mean steps from each cluster to each other. The analysis must be complete and have clusters.
void openClusterTimes(Commands& commands);

/// Lets the user choose the cells whose value in a numeric column lies in a range.
void openRangeDialog(Commands& commands, SetRole role);

/// The table in which each sample gets its condition, replicate and batch.
void openSamples(Commands& commands);

} // namespace veloscope
