#include "core/lineage/trends/trends.h"

#include "core/data/parallel.h"
#include "core/lineage/graph/normal_equations.h"
#include "core/preprocess/prepare.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <fmt/core.h>
#include <numeric>

namespace veloscope {

Trend fitTrend(const TrendDesign& design, const BinnedLayer& layer, const TrendOptions& options) {
    if (layer.total < options.leastCounts) {
        return {};
    }
    const int size = design.spline.size();
    Eigen::MatrixXd information = 1e-9 * Eigen::MatrixXd::Identity(size, size);
    Eigen::VectorXd score = Eigen::VectorXd::Zero(size);
    std::vector<double> weights;
    for (int bin = 0; const Spline::Support& support : design.supports) {
        addOuter(information, support.indices, support.values, weights.emplace_back(1 / layer.varianceAt(bin, 1)));
        addTo(score, support.indices, support.values, weights.back() * layer.levels[bin++]);
    }
    const double stiffness = std::min(0.05 * std::accumulate(weights.begin(), weights.end(), 0.0) / size, 3.0);
    for (const Spline::Bend& bend : design.bends) {
        addOuter(information, bend.indices, bend.factors, stiffness);
    }
    const Eigen::VectorXd fitted = information.llt().solve(score);

    double ofTrend = 0;
    double ofAll = 0;
    for (int bin = 0; bin < design.size(); ++bin) {
        ofTrend +=
            weights[bin] * std::pow(sumOver(fitted, design.supports[bin].indices, design.supports[bin].values) - 1, 2);
        ofAll += weights[bin] * std::pow(layer.levels[bin] - 1, 2);
    }
    return {{fitted.begin(), fitted.end()},
            stiffness,
            std::min(ofTrend / std::max(ofAll, 1e-12), 1.0),
            ofTrend > options.leastChange * size};
}

std::vector<double> levelsOf(const TrendDesign& design, const Trend& trend, const BinnedLayer& layer) {
    const Eigen::Map<const Eigen::VectorXd> coefficients(trend.coefficients.data(), std::ssize(trend.coefficients));
    return mapped<double>(design.supports, [&](const Spline::Support& support) {
        return layer.mean * std::max(sumOver(coefficients, support.indices, support.values), 0.0);
    });
}

Trends fitTrends(const PreparedCells& cells, const Lineages& lineages, std::span<const int> genes,
                 const TrendOptions& options, const Progress& progress) {
    Trends trends{std::make_shared<const TrendDesign>(lineages, options.scope)};
    if (trends.design->size() == 0) {
        return trends;
    }
    const Pools pools =
        poolCounts(*cells.data, cells.batches, lineages.binning, lineages.skeleton.firstBins().back(), genes, progress);
    trends.counts.resize(genes.size());
    trends.spliced.resize(genes.size());
    parallelEach(static_cast<int>(genes.size()), 1, progress, [&](int row) {
        trends.counts[row] = trends.design->binnedGene(pools, row, genes[row]);
        trends.spliced[row] = fitTrend(*trends.design, trends.counts[row].spliced, options);
    });
    return trends;
}

std::string summarise(const Trends& trends) {
    return trends.spliced.empty()
               ? "Trends: only along the directions that you give, as no segment has evidence of one."
               : fmt::format("Trends: {} of {} genes change along the lineages.",
                             std::ranges::count_if(trends.spliced, &Trend::changes), trends.spliced.size());
}

} // namespace veloscope
