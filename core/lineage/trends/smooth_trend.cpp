#include "core/lineage/trends/smooth_trend.h"

#include "core/data/parallel.h"
#include "core/lineage/graph/normal_equations.h"

#include <Eigen/SparseCholesky>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

constexpr int refittingRounds = 5;

} // namespace

Trends directedTrends(const PreparedCells& cells, const Lineages& lineages, std::span<const int> genes,
                      const Progress& progress) {
    return fitTrends(cells, lineages, genes, {.leastCounts = 1, .scope = TrendScope::Directed}, progress);
}

SmoothTrend smoothTrend(const Trends& trends, int row) {
    const Trend& start = trends.spliced[row];
    if (!start.exists()) {
        return {};
    }
    const TrendDesign& design = *trends.design;
    const BinnedLayer& layer = trends.counts[row].spliced;
    const int size = design.spline.size();
    Eigen::VectorXd fitted = Eigen::Map<const Eigen::VectorXd>(start.coefficients.data(), size);
    const auto levelAt = [&](int bin) {
        return sumOver(fitted, design.supports[bin].indices, design.supports[bin].values);
    };
    Eigen::MatrixXd covariance;
    double stiffness = start.stiffness;
    double freedom = size;
    for (int round = 0; round < refittingRounds; ++round) {
        Eigen::MatrixXd information = 1e-9 * Eigen::MatrixXd::Identity(size, size);
        Eigen::VectorXd score = Eigen::VectorXd::Zero(size);
        double squares = 0;
        for (int bin = 0; const Spline::Support& support : design.supports) {
            const double residual = layer.levels[bin] - levelAt(bin);
            // The first trend weighed all bins alike, and may be far off where the gene is silent.
            const double weight = 1 / layer.varianceAt(bin, levelAt(bin) + (round == 0 ? residual / 2 : 0));
            addOuter(information, support.indices, support.values, weight);
            addTo(score, support.indices, support.values, weight * layer.levels[bin++]);
            squares += std::min(weight * residual * residual, largestSquare);
        }
        const double misfit = round == 0 ? 1 : std::max(squares / std::max(design.size() - freedom, 1.0), 1.0);
        information /= misfit;
        for (const Spline::Bend& bend : design.bends) {
            addOuter(information, bend.indices, bend.factors, stiffness);
        }
        const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factor(information.sparseView());
        covariance = factor.solve(Eigen::MatrixXd::Identity(size, size));
        fitted = covariance.lazyProduct(score / misfit);

        // Fellner and Schall's update.
        double held = 0;
        double roughness = 1e-9;
        for (const Spline::Bend& bend : design.bends) {
            held += stiffness * between(covariance, bend.indices, bend.factors, bend.factors);
            roughness += std::pow(sumOver(fitted, bend.indices, bend.factors), 2);
        }
        freedom = size - held;
        stiffness = std::clamp(std::max(static_cast<double>(design.bends.size()) - held, 0.5) / roughness,
                               start.stiffness / stiffnessRange, start.stiffness * stiffnessRange);
    }
    SmoothTrend trend{.changes = start.changes};
    for (int bin = 0; const Spline::Support& support : design.supports) {
        trend.levels.push_back(layer.mean * std::max(levelAt(bin), 0.0));
        trend.variances.push_back(smoothingBias * layer.mean * layer.mean *
                                  between(covariance, support.indices, support.values, support.values));
        trend.observed.push_back(layer.mean * layer.levels[bin]);
        trend.observedErrors.push_back(layer.hasCells(bin) ? layer.mean * std::sqrt(layer.varianceAt(bin, levelAt(bin)))
                                                           : NAN);
        ++bin;
    }
    trend.coefficients = mapped<double>(fitted, [&](double coefficient) { return layer.mean * coefficient; });
    return trend;
}

std::vector<SmoothTrend> smoothTrends(const Trends& trends, std::span<const int> rows, const Progress& progress) {
    std::vector<SmoothTrend> smooth(rows.size());
    parallelEach(static_cast<int>(rows.size()), 1, progress, [&](int k) { smooth[k] = smoothTrend(trends, rows[k]); });
    return smooth;
}

} // namespace veloscope
