#pragma once

#include "core/preprocess/prepare.h"

#include <cstdint>
#include <optional>

namespace veloscope {

enum class Reuse : std::uint8_t { Given, New };

struct LayoutOptions {
    Reuse embedding = Reuse::Given;
    Reuse clusters = Reuse::Given;
};

inline constexpr double usualResolution = 0.6;

/// What is computed for a file that lacks it, or because a new one is asked for.
struct Layout {
    /// X_umap: where the file has no embedding to draw, or has an X_umap without some cells, which are
    /// then placed among their neighbours.
    std::optional<Embedding> umap;
    std::optional<Column> leiden; ///< where the file has no cluster labels
};

Layout layOutCells(const PreparedCells& cells, std::uint64_t seed, const Progress& progress,
                   const LayoutOptions& options = {});

/// A UMAP in three dimensions.
Matrix<float> layOutInSpace(const PreparedCells& cells, std::uint64_t seed, const Progress& progress);

/// Leiden communities of some cells among themselves, numbered from 0. A higher `resolution` gives more.
std::vector<std::int32_t> clusterCells(const PreparedCells& cells, const CellSet& chosen, double resolution,
                                       std::uint64_t seed, const Progress& progress);

} // namespace veloscope
