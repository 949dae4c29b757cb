#pragma once

#include "core/data/dataset.h"

namespace veloscope {

/// Moves columns such as UMAP_1 and UMAP_2 out of `columns` and into embeddings such as X_umap. Bare x and y are
/// named after `fileStem` if they are all there is or it names a method ("umap.csv").
std::vector<Embedding> takeEmbeddings(std::vector<Column>& columns, std::string_view fileStem);

} // namespace veloscope
