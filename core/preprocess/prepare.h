#pragma once

#include "core/data/dataset.h"
#include "core/data/progress.h"
#include "core/preprocess/graph.h"
#include "core/preprocess/moments.h"
#include "core/preprocess/neighbours.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace veloscope {

enum class Preprocessing : std::uint8_t { Counts, None };

/// What each option does is told once, in pipeline/settings.cpp.
struct PreprocessOptions {
    Preprocessing mode = Preprocessing::Counts;
    int minSplicedCounts = 1;
    int minUnsplicedCounts = 1;
    int minSharedCounts = 20;
    int genes = 2000;
    int components = 30;
    int neighbours = 30;
    std::string representation; ///< an embedding of the file to take neighbours from; empty for our PCA
};

struct PreparedCells {
    /// The input without the cells that were set aside; the input itself if there are none. Every later
    /// result, and every CellSet, counts cells as this does.
    std::shared_ptr<const Dataset> data;
    std::vector<int> inputRows; ///< where each cell stands in the input
    std::vector<int> genes;     ///< the analysed genes: places in the Dataset, ascending
    Matrix<float> components;   ///< X_pca
    Neighbours neighbours;
    std::string representation; ///< the embedding that the neighbours were taken from; empty for `components`
    std::shared_ptr<const Moments> moments;
    std::vector<std::string> warnings; ///< cells set aside, identical cells
};

/// What is computed for a file that lacks it.
struct Layout {
    /// X_umap: where the file has no embedding to draw, or has an X_umap without some cells, which are
    /// then placed among their neighbours.
    std::optional<Embedding> umap;
    std::optional<Column> leiden; ///< where the file has no cluster labels
};

/// Throws an Error if too few cells or genes are left.
PreparedCells prepareCells(const std::shared_ptr<const Dataset>& input, const PreprocessOptions& options,
                           std::uint64_t seed, const Progress& progress);

/// Rebuilds `moments` for cells whose other members were read from a project.
std::shared_ptr<const Moments> restoreMoments(const PreparedCells& cells, const PreprocessOptions& options);

Layout layOutCells(const PreparedCells& cells, std::uint64_t seed, const Progress& progress);

/// The categorical column most likely to hold cell types, judged by its name and size; or null.
const Column* clusterColumn(const Dataset& data);

/// The embeddings that are meant to be drawn (UMAP, t-SNE, any with two or three columns), best first.
std::vector<const Embedding*> drawableEmbeddings(const Dataset& data);

} // namespace veloscope
