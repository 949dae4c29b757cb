#include "core/quality/lump_density.h"

#include "core/data/eigen_map.h"
#include "core/data/parallel.h"
#include "core/data/vector_math.h"
#include "core/preprocess/kernels.h"
#include "core/quality/peers.h"

#include <Eigen/Eigenvalues>

namespace veloscope {
namespace {

/// The degrees of freedom of each lump's t distribution.
constexpr float lumpFreedom = 20;
constexpr int leastLump = 3;
/// A lump's variance is pulled to 1 as if by this many points.
constexpr double priorPoints = 5;
/// No direction is stretched to more than this many times the least stretched one, squared.
constexpr float widestStretch = 1e6F;

/// The points' steps from their mean, each in units of its noise.
Matrix<float> stepsFromMean(NoisyPoints group, std::span<float> mean) {
    const std::vector<float> shares(group.noise.size(), 1 / static_cast<float>(group.noise.size()));
    weightedRowSum(viewOf(group.points), allIndices(shares.size()), shares, mean);
    for (int row = 0; row < group.points.rows(); ++row) {
        addScaled(group.points.row(row), -1, mean);
        asEigen(group.points).row(row) /= static_cast<float>(std::sqrt(group.noise[row]));
    }
    return std::move(group.points);
}

} // namespace

Matrix<float> whiteningOf(const NoisyPoints& cloud, std::span<const CellSet> groups) {
    const int dimensions = cloud.points.columns();
    Matrix<float> scatter(dimensions, dimensions);
    std::vector<float> mean(dimensions);
    for (const CellSet& group : groups) {
        const Matrix<float> steps = stepsFromMean(cloud.rows(group), mean);
        addProduct(viewOf(steps).transposed(), viewOf(steps), scatter.values().data(), dimensions);
    }
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXf> solver(asEigen(scatter));
    const float least = std::max(solver.eigenvalues().maxCoeff() / widestStretch, 1e-12F);
    const Eigen::VectorXf scales =
        (static_cast<float>(cloud.noise.size()) / solver.eigenvalues().array().max(least)).sqrt();
    asEigen(scatter) = solver.eigenvectors() * scales.asDiagonal();
    return scatter;
}

LumpDensity::LumpDensity(const NoisyPoints& cloud, int lumps, Random& random, const Progress& progress) {
    const std::vector<CellSet> groups = nearGroups(cloud.points, lumps, leastLump, random, progress);
    const int dimensions = cloud.points.columns();
    centres_ = Matrix<float>(dimensions, static_cast<int>(groups.size()));
    std::vector<float> mean(dimensions);
    for (int lump = 0; const CellSet& group : groups) {
        const Matrix<float> steps = stepsFromMean(cloud.rows(group), mean);
        const auto size = static_cast<double>(group.size());
        const double variance =
            (dot(steps.values(), steps.values()) / dimensions + priorPoints) / (size - 1 + priorPoints);
        variances_.push_back(static_cast<float>(variance));
        logWeights_.push_back(
            static_cast<float>(std::log(size / cloud.points.rows()) - dimensions * std::log(variance) / 2));
        asEigen(centres_).col(lump++) = Eigen::Map<const Eigen::VectorXf>(mean.data(), dimensions);
    }
}

std::vector<double> LumpDensity::logDensities(const NoisyPoints& queries, const Progress& progress) const {
    const int lumps = centres_.columns();
    const float power = (lumpFreedom + static_cast<float>(centres_.rows())) / 2;
    const Eigen::ArrayXf squares = asEigen(centres_).colwise().squaredNorm().transpose();
    const Eigen::ArrayXf precisions = 1 / (lumpFreedom * Eigen::Map<const Eigen::ArrayXf>(variances_.data(), lumps));
    std::vector<float> logWeights = logWeights_;
    logWeights.resize(paddedWidth(lumps), -INFINITY);
    std::vector<double> densities(queries.noise.size());
    parallelFor(queries.points.rows(), 256, progress, [&](int begin, int end) {
        const Matrix<float> products = product(viewOf(queries.points).rowRange(begin, end), viewOf(centres_));
        std::vector<float> scaled(logWeights.size());
        for (int row = begin; row < end; ++row) {
            const Eigen::Map<const Eigen::ArrayXf> crossed(products.row(row - begin).data(), lumps);
            const float square = dot(queries.points.row(row), queries.points.row(row));
            Eigen::Map<Eigen::ArrayXf>(scaled.data(), lumps) = (square + squares - 2 * crossed).max(0) * precisions;
            densities[row] = logMixtureDensity(scaled, logWeights, static_cast<float>(1 / queries.noise[row]), power);
        }
    });
    return densities;
}

} // namespace veloscope
