#pragma once

#include "core/preprocess/prepare.h"

#include <cstdint>
#include <optional>

namespace veloscope {

/// What is computed for a file that lacks it.
struct Layout {
    /// X_umap: where the file has no embedding to draw, or has an X_umap without some cells, which are
    /// then placed among their neighbours.
    std::optional<Embedding> umap;
    std::optional<Column> leiden; ///< where the file has no cluster labels
};

Layout layOutCells(const PreparedCells& cells, std::uint64_t seed, const Progress& progress);

} // namespace veloscope
