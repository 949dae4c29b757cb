#include "ui/model/content/summaries.h"

#include "core/data/statistics.h"
#include "ui/model/content/wording.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

LayerCounts countsPerCell(const Counts& layer) {
    LayerCounts result;
    result.sorted = rowSums(layer);
    std::erase_if(result.sorted, [](double total) { return !std::isfinite(total); });
    std::ranges::sort(result.sorted);
    std::vector<double> logarithms;
    for (const double total : result.sorted) {
        if (total > 0) {
            logarithms.push_back(std::log10(total));
        }
    }
    if (!logarithms.empty()) {
        const int bins = std::clamp(static_cast<int>(std::sqrt(logarithms.size())), 10, 60);
        result.logarithmic = histogramOf(logarithms, logarithms.front() - 0.02, logarithms.back() + 0.02, bins);
    }
    return result;
}

std::vector<ClusterDistribution> distributions(const Content& content, const std::vector<float>& values) {
    constexpr std::size_t sampleSize = 5000;
    std::vector<ClusterDistribution> clusters;
    if (content.clusters) {
        for (const Swatch& swatch : content.clusters->swatches) {
            clusters.push_back({swatch.label, swatch.colour});
        }
    } else {
        clusters.push_back({"All cells", categoryColour(0)});
    }
    std::vector<std::vector<double>> samples(clusters.size());
    for (const int cell : *content.drawOrder) {
        const int index = content.clusters ? content.clusters->swatchOf(cell) : 0;
        if (index < 0) {
            continue;
        }
        ClusterDistribution& cluster = clusters[index];
        cluster.arriving += (content.hitting->reachProbability[cell] - cluster.arriving) / ++cluster.cells;
        cluster.inTarget += content.hitting->reach[cell] == Reach::Target ? 1 : 0;
        cluster.inTaboo += content.hitting->reach[cell] == Reach::Taboo ? 1 : 0;
        if (std::isfinite(values[cell])) {
            ++cluster.withValue;
            if (samples[index].size() < sampleSize) {
                samples[index].push_back(values[cell]);
            }
        }
    }
    constexpr std::array<double, 5> shares{0.05, 0.25, 0.5, 0.75, 0.95};
    for (std::size_t index = 0; index < clusters.size(); ++index) {
        for (std::size_t i = 0; i < shares.size(); ++i) {
            clusters[index].quantiles[i] = quantile(samples[index], shares[i]);
        }
    }
    std::erase_if(clusters, [](const ClusterDistribution& cluster) { return cluster.cells == 0; });
    return clusters;
}

} // namespace

double Histogram::tallest() const { return counts.empty() ? 0 : std::ranges::max(counts); }

Histogram histogramOf(std::span<const double> values, double low, double high, int bins) {
    Histogram histogram{low, high, std::vector<double>(bins)};
    for (const double value : values) {
        if (value >= low && value <= high && high > low) {
            ++histogram.counts[std::min(bins - 1, static_cast<int>((value - low) / (high - low) * bins))];
        }
    }
    return histogram;
}

CountsSummary summariseCounts(const Dataset& input) {
    if (input.modelValues) {
        return {};
    }
    return {countsPerCell(input.spliced), countsPerCell(input.unspliced)};
}

ColourBy hittingQuantity(const ViewState& view) {
    const bool other = view.colourBy == ColourBy::ReachProbability || view.colourBy == ColourBy::ExitTime;
    return other ? view.colourBy : ColourBy::ConditionalTime;
}

HittingSummary summariseHitting(const Content& content) {
    const ViewState& view = content.project.view;
    HittingSummary summary;
    summary.quantity = colourByHitting(*content.hitting, hittingQuantity(view), !content.avoided.empty());
    // Chances near zero have their own colours, but leaving them out here would inflate a cluster's.
    if (hittingQuantity(view) == ColourBy::ReachProbability) {
        for (std::size_t cell = 0; cell < summary.quantity.values.size(); ++cell) {
            if (const Reach reach = content.hitting->reach[cell]; reach == Reach::Hardly || reach == Reach::Never) {
                summary.quantity.values[cell] = static_cast<float>(content.hitting->reachProbability[cell]);
            }
        }
    }
    summary.clusters = distributions(content, summary.quantity.values);
    const std::optional<Column> column = cellColumn(content.project.analysis, view.hittingAgainst);
    if (column && column->isNumeric()) {
        summary.againstTitle = columnTitle(column->name);
        summary.against.assign(column->numbers.begin(), column->numbers.end());
        std::vector<float> drawn = summary.against;
        for (std::size_t cell = 0; cell < drawn.size(); ++cell) {
            drawn[cell] = std::isfinite(summary.quantity.values[cell]) ? drawn[cell] : NAN;
        }
        summary.againstRange = robustRange(drawn, false);
        constexpr std::size_t sampleSize = 50'000;
        std::vector<double> times;
        std::vector<double> others;
        for (const int cell : std::span(*content.drawOrder).first(std::min(content.drawOrder->size(), sampleSize))) {
            times.push_back(summary.quantity.values[cell]);
            others.push_back(summary.against[cell]);
        }
        summary.spearman = spearman(times, others);
    }
    return summary;
}

} // namespace veloscope
