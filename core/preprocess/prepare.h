#pragma once

#include "core/data/dataset.h"
#include "core/data/progress.h"
#include "core/preprocess/moments.h"
#include "core/preprocess/neighbours.h"

#include <cstdint>
#include <memory>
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
    std::string batch{};        ///< the cells' column of batches to correct for; empty for none
    /// Names of genes, and of the groups in gene_groups.h, that take no part in the analysis.
    std::vector<std::string> excludedGenes;
};

struct PreparedCells {
    /// The input without the cells that were set aside; the input itself if there are none. Every later
    /// result, and every CellSet, counts cells as this does.
    std::shared_ptr<const Dataset> data;
    std::vector<int> inputRows; ///< where each cell stands in the input
    /// Faulty droplets. They get a place and neighbours, but are nobody's neighbour, and shape no result.
    CellSet flagged;
    std::vector<int> genes;         ///< the analysed genes: places in the Dataset, ascending
    std::vector<int> excludedGenes; ///< those that the user left out, likewise
    Matrix<float> components;       ///< X_pca
    Neighbours neighbours;
    std::string representation; ///< the embedding that the neighbours were taken from; empty for `components`
    Batches batches;
    std::shared_ptr<const Moments> moments;
    std::vector<std::string> warnings; ///< cells set aside, identical cells

    [[nodiscard]] CellSet soundCells() const;
};

/// What was decided before of some cells of the input.
struct FaultyCells {
    CellSet setAside;
    CellSet flagged;
};

/// Throws an Error for too few cells or genes, and for values that the mode cannot take.
void requireAnalysable(const Dataset& input, Preprocessing mode, const Progress& progress);

/// The input must be analysable. Throws an Error if too few cells or genes are left.
PreparedCells prepareCells(const std::shared_ptr<const Dataset>& input, const PreprocessOptions& options,
                           std::uint64_t seed, const Progress& progress, const FaultyCells& faulty = {});

/// Sets `flagged` from places in the input.
void flagCells(PreparedCells& cells, const CellSet& inputRows);

/// Makes `batches` and `moments` from the other members, as for cells that were read from a project.
void restoreMoments(PreparedCells& cells, const PreprocessOptions& options, const Progress& progress);

/// The space in which the cells' neighbours were found.
const Matrix<float>& neighbourSpace(const PreparedCells& cells);

} // namespace veloscope
