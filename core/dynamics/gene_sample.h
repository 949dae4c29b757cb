#pragma once

#include "core/markov/graph.h"
#include "core/preprocess/prepare.h"

namespace veloscope {

/// A bounded sample of cells with all analysed genes. Whatever is estimated per gene is estimated on it, so
/// the cost does not grow with the cells. Matrices over genes have a row for each gene.
struct GeneSample {
    CellSet cells;
    Matrix<float> unspliced;
    Matrix<float> spliced;
    std::vector<float> centres; ///< per gene, the mean of its coordinate
    std::vector<float> spreads; ///< and its standard deviation
    Matrix<float> axes;         ///< genes × components: the principal axes of the coordinates
    Matrix<float> positions;    ///< cells × components
    Graph graph;                ///< of the sampled cells alone
};

GeneSample sampleGenes(const PreparedCells& cells, int components, std::uint64_t seed, const Progress& progress);

/// A gene's coordinate in each cell, less `centre`: ln(1 + s) for counts, else s.
void geneCoordinates(std::span<const float> spliced, bool counts, float centre, std::span<float> result);

/// result += aᵀb, on all threads.
void addTransposedProduct(const Matrix<float>& a, const Matrix<float>& b, Matrix<float>& result);

} // namespace veloscope
