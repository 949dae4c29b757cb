#include "core/data/statistics.h"
#include "ui/model/content/content.h"
#include "ui/model/content/text.h"
#include "ui/model/content/wording.h"

#include <cmath>

namespace veloscope {
namespace {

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

HittingSummary summariseHitting(const Content& content) {
    const ViewState& view = content.project.view;
    HittingSummary summary;
    summary.kindOfQuantity = hittingQuantity(view);
    summary.quantity = colourByHitting(*content.hitting, summary.kindOfQuantity, !content.avoided.empty());
    // Chances near zero have their own colours, but leaving them out here would inflate a cluster's.
    if (summary.kindOfQuantity == ColourBy::ReachProbability) {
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

ViewPart prepareHitting(const Content& content, const Content& previous, const Progress& /*progress*/) {
    const Project& now = content.project;
    const Project& before = previous.project;
    if (!content.hitting) {
        return nullptr; // the scene says why, as that differs between the screen and a figure
    }
    const bool same = content.hitting == previous.hitting && sameColumns(now.analysis, before.analysis) &&
                      hittingQuantity(now.view) == hittingQuantity(before.view) &&
                      now.view.hittingAgainst == before.view.hittingAgainst;
    return same ? previous.of(ViewKind::Hitting) : std::make_shared<const HittingSummary>(summariseHitting(content));
}

QString ofHitting(const Content& content) {
    if (content.of<HittingSummary>() == nullptr) {
        return {};
    }
    const HittingSummary& summary = *content.of<HittingSummary>();
    const auto likely = std::ranges::count_if(summary.clusters, [](const ClusterDistribution& cluster) {
        return cluster.arriving >= 0.5 && 2 * cluster.inTarget < cluster.cells;
    });
    return "Fewer steps mean nearer. A pale box: most of its walks go elsewhere." +
           (summary.clusters.size() < 2 ? ""
                                        : " Most arrive from " + counted(likely, "cluster") + " outside the target.");
}

} // namespace

ViewRecipe recipeOf(RecipeTag<ViewKind::Hitting>) { return {ofHitting, prepareHitting}; }

} // namespace veloscope
