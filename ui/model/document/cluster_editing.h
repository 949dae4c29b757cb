#pragma once

#include "ui/model/document/document.h"

namespace veloscope {

/// Hands `edit` the clusters, with a row for each cell of the input, makes its result one step of the history and
/// shows it. An Error from `edit` is told through the document.
void editClusters(Document& document, const QString& label, const std::function<void(Column&)>& edit);

/// Whether these cells are just the cluster of that name.
bool isCluster(const Analysis& analysis, const std::string& name, const CellSet& cells);

} // namespace veloscope
