#pragma once

// Recognises, by their names and shapes, the cell types and the embeddings that a file brings.

#include "core/data/dataset.h"

#include <vector>

namespace veloscope {

/// The categorical column most likely to hold cell types, judged by its name and size; or null.
const Column* clusterColumn(const Dataset& data);

/// The embeddings that are meant to be drawn (UMAP, t-SNE, any with two or three columns), best first.
std::vector<const Embedding*> drawableEmbeddings(const Dataset& data);

} // namespace veloscope
