#include "core/lineage/trends/design.h"

#include "core/data/statistics.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

std::vector<int> binsOfSegments(const Skeleton& skeleton, std::span<const char> marks) {
    const std::vector<Place> centres = skeleton.binCentres();
    return indicesWhere(centres.size(), [&](int bin) { return marks[centres[bin].segment] != 0; });
}

std::vector<double> trendOf(const Lineages& lineages, std::span<const float> depths, double unit) {
    const std::vector<Place> centres = lineages.skeleton.binCentres();
    const int bins = static_cast<int>(centres.size());
    std::vector<float> sizes(bins);
    std::vector<double> sums(bins);
    for (int row = 0; row < std::ssize(depths); ++row) {
        for (const int bin : lineages.binning.bins.row(row)) {
            sizes[bin] += 1.0F / poolFolds;
            sums[bin] += depths[row] / poolFolds;
        }
    }
    const Spline spline(lineages.skeleton.segments, 12);
    const Matrix<float> smoother = spline.values(spline.fitter(centres, sizes, 2), centres);
    std::vector<double> trend(bins);
    for (int bin = 0; bin < bins; ++bin) {
        for (int other = 0; other < bins; ++other) {
            trend[bin] += smoother(bin, other) * std::log((sums[other] + 1e-9) / (sizes[other] + 1e-9));
        }
        trend[bin] = std::exp(std::clamp(trend[bin], -10.0, 10.0)) / unit;
    }
    return trend;
}

} // namespace

double BinnedLayer::varianceAt(int bin, double level) const {
    // A level of 0 must not weigh infinitely.
    const double floored = std::max(level, 0.0) + 0.02 + 0.3 / std::max(counts[bin], 1.0);
    return floored / counts[bin] + excess[bin] * floored * floored;
}

TrendDesign::TrendDesign(const Lineages& lineages, TrendScope scope)
    : modelled(mapped<char>(lineages.verdicts,
                            scope == TrendScope::Directed ? &Verdict::isDirected : &Verdict::hasEvidence)),
      bins(binsOfSegments(lineages.skeleton, modelled)),
      spline(lineages.skeleton.segments, std::max(5.0, size() / 30.0), modelled), bends(spline.bends()),
      unsplicedMedian_(std::max(median(toDoubles(lineages.binning.unsplicedDepths)), 1e-9)),
      splicedMedian_(std::max(median(toDoubles(lineages.binning.splicedDepths)), 1e-9)) {
    const std::vector<Place> all = lineages.skeleton.binCentres();
    for (const int bin : bins) {
        centres.push_back(all[bin]);
        supports.push_back(spline.at(all[bin]));
    }
    unsplicedTrend = trendOf(lineages, lineages.binning.unsplicedDepths, unsplicedMedian_);
    splicedTrend = trendOf(lineages, lineages.binning.splicedDepths, splicedMedian_);
}

std::vector<int> TrendDesign::binsAlong(const Route& route) const {
    std::vector<int> along;
    for (const int segment : route.segments) {
        std::ranges::copy(indicesWhere(size(), [&](int bin) { return centres[bin].segment == segment; }),
                          std::back_inserter(along));
    }
    return along;
}

BinnedGene TrendDesign::binnedGene(const Pools& pools, int row, int gene) const {
    const auto layerOf = [&](const Pool& pool, std::span<const double> trend, double unit) {
        const auto bothHalves = [&](std::span<const float> values, int bin) {
            return static_cast<double>(values[bin]) + values[bin + trend.size()];
        };
        BinnedLayer layer;
        double cells = 0;
        for (const int bin : bins) {
            const double depth = std::max(bothHalves(pool.depths.row(poolFoldOf(gene)), bin), 1e-9);
            cells += layer.counts.emplace_back(depth / (trend[bin] * unit));
            layer.total += layer.levels.emplace_back(bothHalves(pool.sums.row(row), bin));
            layer.excess.push_back(pool.excess[row] * bothHalves(pool.depthSquares.row(poolFoldOf(gene)), bin) /
                                   (depth * depth));
        }
        layer.mean = std::max(layer.total, 1e-3) / cells;
        for (int bin = 0; bin < size(); ++bin) {
            layer.levels[bin] /= layer.counts[bin] *= layer.mean;
        }
        return layer;
    };
    return {layerOf(pools.unspliced, unsplicedTrend, unsplicedMedian_),
            layerOf(pools.spliced, splicedTrend, splicedMedian_)};
}

} // namespace veloscope
