#include "core/lineage/direction/mixtures.h"

#include "core/data/eigen_map.h"
#include "core/data/vector_math.h"

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {

void StraightPath::add(const Matrix<float>& levels, const Matrix<float>& weights) {
    // A weight for each gene times one for each bin, as any other would bend a straight path.
    std::vector<float> ofBin(count_);
    for (int gene = 0; gene < levels.rows(); ++gene) {
        addScaled(ofBin, 1, weights.row(gene).subspan(first_, count_));
    }
    const float total = std::reduce(ofBin.begin(), ofBin.end(), 1e-20F);
    std::array<Matrix<float>, 2> changes{{{levels.rows(), count_}, {levels.rows(), count_}}};
    for (int gene = 0; gene < levels.rows(); ++gene) {
        const auto own = weights.row(gene).subspan(first_, count_);
        const float ofGene = std::reduce(own.begin(), own.end()) / total;
        for (int half = 0; half < 2; ++half) {
            const auto along = levels.row(gene).subspan(half * levels.columns() / 2 + first_, count_);
            const float centre = dot(along, ofBin) / total;
            std::ranges::transform(along, ofBin, changes[half].row(gene).begin(), [&](float level, float weight) {
                return (level - centre) * std::sqrt(ofGene * weight);
            });
        }
    }
    const Matrix<float> products = product(viewOf(changes[0]).transposed(), viewOf(changes[1]));
    const Eigen::MatrixXf symmetric = asEigen(products) + asEigen(products).transpose();
    inLockstep_ +=
        Eigen::SelfAdjointEigenSolver<Eigen::MatrixXf>(symmetric, Eigen::EigenvaluesOnly).eigenvalues().maxCoeff();
    all_ += symmetric.trace();
}

std::vector<double> intronRatiosOf(const Pools& pools, std::span<const int> partOfBin, int parts) {
    std::vector<double> unspliced(parts);
    std::vector<double> spliced(parts);
    for (int column = 0; column < pools.spliced.depths.columns(); ++column) {
        if (const int part = partOfBin[column % partOfBin.size()]; part >= 0) {
            unspliced[part] += pools.unspliced.depths(0, column);
            spliced[part] += pools.spliced.depths(0, column);
        }
    }
    return tabulate<double>(parts, [&](int part) { return unspliced[part] / spliced[part]; });
}

} // namespace veloscope
