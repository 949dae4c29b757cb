#include "ui/model/content/fate_content.h"

#include "core/data/statistics.h"
#include "core/lineage/direction/routes.h"
#include "core/pipeline/target_times.h"
#include "ui/model/content/gene_content.h"

#include <algorithm>

namespace veloscope {
namespace {

/// The clusters of many fates can have nearly one colour, so the featured lineages get these of Okabe and Ito's.
constexpr std::array<Rgb, 3> featuredColours{0xd55e00, 0x0072b2, 0x009e73};

/// The swatch of most of the cells; -1 without clusters.
int commonestSwatch(const CellSet& cells, const Colouring* clusters) {
    std::vector<int> votes(clusters != nullptr ? clusters->swatches.size() : 0);
    for (const int cell : votes.empty() ? CellSet() : cells) {
        ++votes[std::max(clusters->swatchOf(cell), 0)];
    }
    return votes.empty() ? -1 : static_cast<int>(std::ranges::max_element(votes) - votes.begin());
}

std::vector<Rgb> coloursOf(std::span<const CellSet> sets, const Colouring* clusters) {
    std::vector<Rgb> colours;
    for (const CellSet& cells : sets) {
        const int swatch = commonestSwatch(cells, clusters);
        Rgb colour = swatch < 0 ? categoryColour(0) : clusters->swatches[swatch].colour;
        for (int spare = 0; std::ranges::count(colours, colour) > 0 && spare < 48; ++spare) {
            colour = categoryColour(spare);
        }
        colours.push_back(colour);
    }
    return colours;
}

LineageKey keyOf(const Content& content) {
    const Analysis& analysis = content.project.analysis;
    LineageKey key;
    std::vector<CellSet> lastCells;
    const Lineages& lineages = analysis.trajectory();
    key.routes = lineages.routes;
    key.routeNames = routeNames(lineages, clustersOf(analysis));
    key.routeOfSegment.assign(lineages.verdicts.size(), -1);
    std::vector<int> passes(key.routeOfSegment.size());
    for (int route = 0; route < std::ssize(key.routes); ++route) {
        lastCells.push_back(lastStretchOf(lineages, key.routes[route].segments.back()));
        for (const int segment : key.routes[route].segments) {
            key.routeOfSegment[segment] = ++passes[segment] == 1 ? route : -1;
        }
    }
    key.routeColours = coloursOf(lastCells, content.clusters.get());
    if (analysis.fates) {
        lastCells.resize(analysis.fates->ends.size());
        std::ranges::transform(analysis.fates->ends, lastCells.begin(), &EndRegion::tip);
        key.endColours = coloursOf(lastCells, content.clusters.get());
        key.endClusters = mapped<int>(
            lastCells, [&](const CellSet& cells) { return commonestSwatch(cells, content.clusters.get()); });
    }
    return key;
}

Rgb paled(Rgb colour, double share) {
    Rgb result = 0;
    for (const unsigned shift : {0U, 8U, 16U}) {
        result |= static_cast<Rgb>(std::lround(std::lerp((colour >> shift) & 0xffU, 0xd4, share))) << shift;
    }
    return result;
}

} // namespace

int chosenEnd(const Project& project) {
    const std::vector<EndRegion>& ends = project.analysis.fates->ends;
    return static_cast<int>((std::ranges::find(ends, project.view.fate, &EndRegion::name) - ends.begin()) %
                            std::ssize(ends));
}

std::vector<int> featuredRoutes(const Content& content) {
    const LineageKey& key = *content.key;
    std::vector<int> routes = allIndices(key.routes.size());
    if (routes.size() <= fewFates) {
        return routes;
    }
    std::vector<double> oddness(routes.size(), -1);
    for (const auto& gene : content.genes) {
        std::vector<double> lastLevels(routes.size(), NAN);
        double highest = 1e-30;
        for (const GeneTrace& trace : gene->traces) {
            const double level = trace.band.back().point.spliced;
            highest = std::max(highest, level);
            for (const int route : routes) {
                lastLevels[route] = key.routes[route].segments.back() == trace.segment ? level : lastLevels[route];
            }
        }
        const std::vector<int> traced = keptIf(routes, [&](int route) { return !std::isnan(lastLevels[route]); });
        const double usual = traced.empty() ? 0 : median(pick(lastLevels, traced));
        for (const int route : traced) {
            oddness[route] = key.routeNames[route] == content.project.view.fate
                                 ? HUGE_VAL
                                 : std::max(oddness[route], std::abs(lastLevels[route] - usual) / highest);
        }
    }
    std::erase_if(routes, [&](int route) { return oddness[route] < 0; });
    std::ranges::stable_sort(routes, std::greater(), [&](int route) { return oddness[route]; });
    routes.resize(std::min(routes.size(), featuredColours.size()));
    return routes;
}

Rgb colourOfRoute(const Content& content, int route) {
    const std::vector<int> featured = featuredRoutes(content);
    const auto place = std::ranges::find(featured, route);
    return content.key->routes.size() > fewFates && place != featured.end() ? featuredColours[place - featured.begin()]
                                                                            : content.key->routeColours[route];
}

Colouring colourByFate(const Fates& fates, int end) {
    auto chances = tabulate<float>(fates.probabilities.rows(), [&](int cell) {
        return std::ranges::max(fates.probabilities.row(cell)) > 0 ? fates.probabilities(cell, end) : NAN;
    });
    return colourByShares("Chance of becoming " + fates.ends[end].name, std::move(chances), "No fate");
}

Colouring colourByFates(const Fates& fates, const LineageKey& key) {
    constexpr int tints = 10;
    const int count = fates.probabilities.columns();
    Colouring result;
    result.title = "Likeliest fate";
    for (int tint = 0; tint <= tints; ++tint) {
        for (int end = 0; end < count; ++end) {
            const std::string percent =
                std::to_string(std::lround(100 * std::lerp(1.0, 1.0 / count, 1.0 * tint / tints)));
            result.swatches.push_back({fates.ends[end].name + (tint == 0 ? "" : ", about " + percent + '%'),
                                       paled(key.endColours[end], std::pow(1.0 * tint / tints, 0.6)),
                                       tint == 0 ? Swatch::Role::State : Swatch::Role::Tint});
        }
    }
    result.swatches.push_back({"No fate", 0x6b7280, Swatch::Role::State});
    for (int cell = 0; cell < fates.probabilities.rows(); ++cell) {
        const auto chances = fates.probabilities.row(cell);
        const auto best = std::ranges::max_element(chances);
        const auto end = static_cast<int>(best - chances.begin());
        const int tint =
            count == 1 ? 0
                       : std::clamp(static_cast<int>(std::lround(tints * (1 - *best) / (1 - 1.0 / count))), 0, tints);
        const int swatch = *best > 0 ? tint * count + end : (tints + 1) * count;
        result.shades.push_back(Colouring::scaleSteps + swatch);
        ++result.swatches[*best > 0 ? end : swatch].cells;
    }
    return result;
}

void addFates(Content& content, const Content& previous, const Progress& progress) {
    const Project& now = content.project;
    const Project& before = previous.project;
    const Analysis& analysis = now.analysis;
    const bool same = previous.key && analysis.lineages == before.analysis.lineages &&
                      analysis.fates == before.analysis.fates && content.clusters == previous.clusters;
    content.key = same ? previous.key : std::make_shared<const LineageKey>(keyOf(content));
    if (now.view.overlay == Overlay::Paths && analysis.fates && clustersOf(analysis) != nullptr) {
        const bool kept = same && previous.paths && now.selections == before.selections;
        content.paths = kept ? previous.paths
                             : std::make_shared<const TransitionPaths>(
                                   pathsTo(analysis, now.selections.target, now.selections.taboo, progress));
    }
}

} // namespace veloscope
