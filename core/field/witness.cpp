#include "core/field/witness.h"

#include "core/data/parallel.h"
#include "core/data/vector_math.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

Witness lineWitness(std::vector<RateLine> lines, std::vector<float> weights) {
    const auto follow = [lines](int gene, std::span<const float> unspliced, std::span<const float> spliced) {
        std::vector<float> velocities(spliced.size());
        std::ranges::transform(unspliced, spliced, velocities.begin(),
                               [line = lines[gene]](float u, float s) { return line.velocityAt(u, s); });
        return velocities;
    };
    return {follow, std::move(weights), std::move(lines)};
}

} // namespace

Witness fitWitness(const GeneFits& fits, bool counts) {
    std::vector<float> weights(fits.size());
    std::ranges::transform(fits, weights.begin(), &GeneFit::ok);
    if (!counts) {
        return {[&fits](int gene, auto u, auto s) { return coordinateVelocities(fits[gene], u, s, false); }, weights};
    }
    std::vector<RateLine> lines(fits.size());
    std::ranges::transform(fits, lines.begin(), [](const GeneFit& fit) {
        return fit.ok() ? RateLine{static_cast<float>(fit.curve.velocity({1, 0})),
                                   static_cast<float>(fit.curve.velocity({0, 1}))}
                        : RateLine();
    });
    return lineWitness(std::move(lines), std::move(weights));
}

Witness excessWitness(const GeneSample& sample) {
    const int genes = sample.spliced.rows();
    const auto cells = static_cast<double>(sample.cells.size());
    const std::vector<float> ones(sample.cells.size(), 1);
    std::vector<RateLine> lines(genes);
    std::vector<float> weights(genes);
    for (int gene = 0; gene < genes; ++gene) {
        const auto u = sample.unspliced.row(gene);
        const auto s = sample.spliced.row(gene);
        const double meanU = dot(u, ones) / cells;
        const double meanS = dot(s, ones) / cells;
        const double varianceU = dot(u, u) / cells - meanU * meanU;
        const double varianceS = dot(s, s) / cells - meanS * meanS;
        const double covariance = dot(u, s) / cells - meanU * meanS;
        if (varianceU > 1e-4 * meanU * meanU && varianceS > 1e-4 * meanS * meanS &&
            covariance > 0.1 * std::sqrt(varianceU * varianceS)) {
            const double slope = covariance / varianceS;
            lines[gene] = {1, static_cast<float>(-slope), static_cast<float>(slope * meanS - meanU)};
            weights[gene] = 1;
        }
    }
    return lineWitness(std::move(lines), std::move(weights));
}

Testimony::Testimony(const Witness& witness, const Matrix<float>& unspliced, const Matrix<float>& spliced, int first,
                     const Progress& progress) {
    for (int gene = first; gene < first + spliced.rows(); ++gene) {
        if (witness.weights[gene] > 0) {
            genes.push_back(gene);
        }
    }
    velocities = Matrix<float>(static_cast<int>(genes.size()), spliced.columns());
    parallelFor(velocities.rows(), 4, [&](int begin, int end) {
        for (int k = begin; k < end; ++k) {
            progress.throwIfCancelled();
            std::ranges::copy(
                witness.velocities(genes[k], unspliced.row(genes[k] - first), spliced.row(genes[k] - first)),
                velocities.row(k).begin());
        }
    });
}

void Testimony::addTo(Matrix<float>& result, const Matrix<float>& axes, std::span<const float> weights) const {
    Matrix<float> weighted(velocities.rows(), axes.columns());
    for (int k = 0; k < weighted.rows(); ++k) {
        addScaled(weighted.row(k), weights[genes[k]], axes.row(genes[k]));
    }
    addTransposedProduct(velocities, weighted, result);
}

std::vector<Matrix<float>> projectCells(const PreparedCells& cells, const GeneSample& sample,
                                        std::span<const Witness> witnesses, Matrix<float>& positions,
                                        const Progress& progress) {
    const bool counts = cells.moments->isSmoothed();
    positions = Matrix<float>(cells.data->cellCount(), sample.axes.columns());
    std::vector<Matrix<float>> velocities(witnesses.size(), positions);
    Matrix<float> coordinates;
    cells.moments->forEachBlock(progress, "projecting velocities", [&](const MomentBlock& block, int first) {
        if (coordinates.rows() != block.spliced.rows()) {
            coordinates = Matrix<float>(block.spliced.rows(), block.spliced.columns());
        }
        parallelFor(coordinates.rows(), 8, [&](int begin, int end) {
            for (int row = begin; row < end; ++row) {
                geneCoordinates(block.spliced.row(row), counts, sample.centres[first + row], coordinates.row(row));
            }
        });
        std::vector<int> genes(coordinates.rows());
        std::iota(genes.begin(), genes.end(), first);
        addTransposedProduct(coordinates, selectRows(sample.axes, genes), positions);
        for (std::size_t k = 0; k < witnesses.size(); ++k) {
            Testimony(witnesses[k], block.unspliced, block.spliced, first, progress)
                .addTo(velocities[k], sample.axes, witnesses[k].weights);
        }
    });
    return velocities;
}

} // namespace veloscope
