#include "core/dynamics/gene_sample.h"

#include "core/data/eigen_map.h"
#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/vector_math.h"
#include "core/dynamics/step_graph.h"

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// Smoothed cells repeat their neighbours, so a few thousand say nearly all that more would.
constexpr int sampledCells = 2500;
constexpr int sampleNeighbours = 20;
constexpr int spareDirections = 6;

/// The combinations of the columns of `block` that are orthonormal, those along which it is longest first.
/// Directions that it does not span come out as 0.
Matrix<float> orthonormalAxes(const Matrix<float>& block, int count) {
    const Eigen::MatrixXd columns = asEigen(block).cast<double>();
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(columns.transpose().lazyProduct(columns));
    Matrix<float> axes(block.rows(), count);
    for (int k = 0; k < count; ++k) {
        const int place = block.columns() - 1 - k;
        const double value = solver.eigenvalues()[place];
        if (value > 1e-13 * solver.eigenvalues().maxCoeff()) {
            asEigen(axes).col(k) =
                (columns.lazyProduct(solver.eigenvectors().col(place)) / std::sqrt(value)).cast<float>();
        }
    }
    return axes;
}

Matrix<float> productByRows(const Matrix<float>& a, const Matrix<float>& b) {
    Matrix<float> result(a.rows(), b.columns());
    parallelFor(a.rows(), 256, [&](int begin, int end) {
        addProduct(viewOf(a).rowRange(begin, end), viewOf(b), &result(begin, 0), b.columns());
    });
    return result;
}

/// Subspace iteration. It starts from the components of the unsmoothed counts, so two rounds are enough.
Matrix<float> principalAxes(const Matrix<float>& coordinates, const Matrix<float>& start, int count, Random& random) {
    const int width = std::min({paddedWidth(count + spareDirections), coordinates.rows(), coordinates.columns()});
    Matrix<float> scores(start.rows(), width);
    for (int cell = 0; cell < start.rows(); ++cell) {
        for (int k = 0; k < width; ++k) {
            scores(cell, k) = k < start.columns() ? start(cell, k) : static_cast<float>(random.normal());
        }
    }
    const Matrix<float> rough = orthonormalAxes(productByRows(coordinates, orthonormalAxes(scores, width)), width);
    scores = Matrix<float>(start.rows(), width);
    addTransposedProduct(coordinates, rough, scores);
    return orthonormalAxes(productByRows(coordinates, orthonormalAxes(scores, width)), std::min(count, width));
}

} // namespace

GeneSample sampleGenes(const PreparedCells& cells, int components, std::uint64_t seed, const Progress& progress) {
    Random random(seed);
    GeneSample sample;
    const CellSet& smoothed = cells.moments->sampledCells();
    const std::vector<int> columns = random.sample(static_cast<int>(smoothed.size()), sampledCells);
    std::ranges::transform(columns, std::back_inserter(sample.cells), [&](int column) { return smoothed[column]; });
    const int count = static_cast<int>(sample.cells.size());
    const int genes = static_cast<int>(cells.genes.size());
    sample.unspliced = Matrix<float>(genes, count);
    sample.spliced = Matrix<float>(genes, count);
    sample.centres.resize(genes);
    sample.spreads.resize(genes);
    Matrix<float> coordinates(genes, count);
    cells.moments->forEachSampledBlock(progress, "sampling cells", [&](const MomentBlock& block, int first) {
        parallelEach(block.spliced.rows(), 8, [&](int row) {
            const int gene = first + row;
            for (int k = 0; k < count; ++k) {
                sample.unspliced(gene, k) = block.unspliced(row, columns[k]);
                sample.spliced(gene, k) = block.spliced(row, columns[k]);
            }
            geneCoordinates(sample.spliced.row(gene), cells.moments->isSmoothed(), 0, coordinates.row(gene));
            auto values = asEigen(coordinates).row(gene).array();
            sample.centres[gene] = static_cast<float>(values.cast<double>().mean());
            values -= sample.centres[gene];
            sample.spreads[gene] = std::sqrt(values.square().mean());
        });
    });
    sample.axes = principalAxes(coordinates, selectRows(cells.components, sample.cells), components, random);
    progress.throwIfCancelled();
    sample.positions = Matrix<float>(count, sample.axes.columns());
    addTransposedProduct(coordinates, sample.axes, sample.positions);
    const Matrix<float> space = selectRows(neighbourSpace(cells), sample.cells);
    sample.graph = neighbourGraph(nearestNeighbours(space, sampleNeighbours, seed, progress), sampleNeighbours,
                                  sample.positions, progress);
    return sample;
}

void geneCoordinates(std::span<const float> spliced, bool counts, float centre, std::span<float> result) {
    const Eigen::Map<const Eigen::ArrayXf> from(spliced.data(), std::ssize(spliced));
    Eigen::Map<Eigen::ArrayXf> to(result.data(), std::ssize(result));
    if (counts) {
        to = (from + 1).log() - centre;
    } else {
        to = from - centre;
    }
}

void addTransposedProduct(const Matrix<float>& a, const Matrix<float>& b, Matrix<float>& result) {
    if (a.rows() == 0) {
        return;
    }
    parallelFor(a.columns(), 1024, [&](int begin, int end) {
        addProduct(viewOf(a).transposed().rowRange(begin, end), viewOf(b), &result(begin, 0), result.columns());
    });
}

} // namespace veloscope
