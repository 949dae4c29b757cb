#include "core/dynamics/estimator.h"

#include "core/data/parallel.h"
#include "core/data/vector_math.h"

#include <algorithm>
#include <numeric>

namespace veloscope {

VelocityEstimator lineEstimator(std::vector<RateLine> lines) {
    const auto follow = [lines](int gene, std::span<const float> unspliced, std::span<const float> spliced) {
        std::vector<float> velocities(spliced.size());
        std::ranges::transform(unspliced, spliced, velocities.begin(),
                               [line = lines[gene]](float u, float s) { return line.velocityAt(u, s); });
        return velocities;
    };
    auto weights = mapped<float>(lines, [](const RateLine& line) { return line.byU > 0; });
    return {follow, std::move(weights), std::move(lines)};
}

VelocityBlock::VelocityBlock(const VelocityEstimator& estimator, const Matrix<float>& unspliced,
                             const Matrix<float>& spliced, int first, const Progress& progress) {
    for (int gene = first; gene < first + spliced.rows(); ++gene) {
        if (estimator.weights[gene] > 0) {
            genes.push_back(gene);
        }
    }
    velocities = Matrix<float>(static_cast<int>(genes.size()), spliced.columns());
    parallelEach(velocities.rows(), 4, [&](int k) {
        progress.throwIfCancelled();
        std::ranges::copy(
            estimator.velocities(genes[k], unspliced.row(genes[k] - first), spliced.row(genes[k] - first)),
            velocities.row(k).begin());
    });
}

void VelocityBlock::addTo(Matrix<float>& result, const Matrix<float>& axes, std::span<const float> weights) const {
    Matrix<float> weighted(velocities.rows(), axes.columns());
    for (int k = 0; k < weighted.rows(); ++k) {
        addScaled(weighted.row(k), weights[genes[k]], axes.row(genes[k]));
    }
    addTransposedProduct(velocities, weighted, result);
}

std::vector<Matrix<float>> projectCells(const PreparedCells& cells, const GeneSample& sample,
                                        std::span<const VelocityEstimator> estimators, Matrix<float>& positions,
                                        const Progress& progress) {
    const bool counts = cells.moments->isSmoothed();
    positions = Matrix<float>(cells.data->cellCount(), sample.axes.columns());
    std::vector<Matrix<float>> velocities(estimators.size(), positions);
    Matrix<float> coordinates;
    cells.moments->forEachBlock(progress, "projecting velocities", [&](const MomentBlock& block, int first) {
        if (coordinates.rows() != block.spliced.rows()) {
            coordinates = Matrix<float>(block.spliced.rows(), block.spliced.columns());
        }
        parallelEach(coordinates.rows(), 8, [&](int row) {
            geneCoordinates(block.spliced.row(row), counts, sample.centres[first + row], coordinates.row(row));
        });
        std::vector<int> genes(coordinates.rows());
        std::iota(genes.begin(), genes.end(), first);
        addTransposedProduct(coordinates, selectRows(sample.axes, genes), positions);
        for (std::size_t k = 0; k < estimators.size(); ++k) {
            VelocityBlock(estimators[k], block.unspliced, block.spliced, first, progress)
                .addTo(velocities[k], sample.axes, estimators[k].weights);
        }
    });
    return velocities;
}

} // namespace veloscope
