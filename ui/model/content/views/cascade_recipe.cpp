#include "core/data/name_lists.h"
#include "core/lineage/rates/rates.h"
#include "core/lineage/trends/smooth_trend.h"
#include "core/preprocess/genes.h"
#include "ui/model/content/fate_content.h"
#include "ui/model/content/numbers.h"
#include "ui/model/content/wording.h"

#include <numeric>

namespace veloscope {
namespace {

constexpr int cascadeSteps = 60;
constexpr std::size_t mostCascadeGenes = 60;

/// Places at even steps of time along the route.
std::vector<Place> evenSteps(const Analysis& analysis, const Route& route, Cascade& cascade) {
    const Timetable& timetable = analysis.rates->timetable;
    std::vector<Place> fine;
    for (const int segment : route.segments) {
        for (int k = 0; k <= 200; ++k) {
            fine.push_back({segment, k / 200.0F});
        }
    }
    cascade.start = analysis.clock->lineageUnit * timetable.at(fine.front());
    cascade.end = analysis.clock->lineageUnit * timetable.at(fine.back());
    return tabulate<Place>(cascadeSteps, [&](int step) {
        const double time =
            std::lerp(timetable.at(fine.front()), timetable.at(fine.back()), (step + 0.5) / cascadeSteps);
        return std::ranges::min(fine, {}, [&](Place place) { return std::abs(timetable.at(place) - time); });
    });
}

/// The rows of the trends, those that change most along the route first. `all` keeps those that hardly do.
std::vector<int> rowsByChange(const Trends& trends, const Route& route, bool all) {
    const std::vector<int> bins = trends.design->binsAlong(route);
    std::vector<int> rows = indicesWhere(trends.spliced.size(), [&](int row) {
        return all ? trends.spliced[row].exists() : trends.spliced[row].changes;
    });
    std::vector<double> changes(trends.spliced.size());
    for (const int row : rows) {
        const auto [low, high] =
            std::ranges::minmax(pick(levelsOf(*trends.design, trends.spliced[row], trends.counts[row].spliced), bins));
        changes[row] = std::log1p(high) - std::log1p(low);
    }
    std::ranges::stable_sort(rows, std::greater(), [&](int row) { return changes[row]; });
    rows.resize(all ? rows.size() : std::min(rows.size(), mostCascadeGenes));
    return rows;
}

/// From 0 to 1.
std::vector<float> scaledLevels(const Spline& spline, const SmoothTrend& trend, std::span<const Place> places) {
    Matrix<float> coefficients(spline.size(), 1);
    std::ranges::copy(trend.coefficients, coefficients.values().begin());
    const Matrix<float> values = spline.values(coefficients, places);
    const auto levels = mapped<float>(values.values(), [](float level) { return std::max(level, 0.0F); });
    const auto [low, high] = std::ranges::minmax(levels);
    return mapped<float>(
        levels, [base = low, range = high - low](float level) { return range > 0 ? (level - base) / range : 0; });
}

std::vector<int> ownGenes(const Project& project) {
    std::vector<int> genes = placesInCommon({project.analysis.data().geneNames, project.view.cascadeGenes})[0];
    std::ranges::sort(genes);
    return genes;
}

Cascade cascadeOf(const Content& content, const Progress& progress) {
    const Analysis& analysis = content.project.analysis;
    const LineageKey& key = *content.key;
    const std::size_t chosen =
        (std::ranges::find(key.routeNames, content.project.view.fate) - key.routeNames.begin()) % key.routes.size();
    const Route& route = key.routes[chosen];
    Cascade cascade;
    cascade.timeTitle = trendTimeTitle(analysis);
    cascade.lineage = key.routeNames[chosen];
    const std::vector<Place> places = evenSteps(analysis, route, cascade);
    const std::vector<std::string>& asked = content.project.view.cascadeGenes;
    const std::vector<int> genes = asked.empty() ? expressedGenes(*analysis.cells) : ownGenes(content.project);
    const Trends trends = directedTrends(*analysis.cells, *analysis.lineages, genes, progress);
    const std::vector<int> rows = rowsByChange(trends, route, !asked.empty());
    const auto levels = mapped<std::vector<float>>(smoothTrends(trends, rows, progress), [&](const SmoothTrend& trend) {
        return scaledLevels(trends.design->spline, trend, places);
    });
    // Many peak at the very start or end; among them, the level's sum tells how soon they fall or how late they rise.
    cascade.ranks = allIndices(rows.size());
    std::ranges::stable_sort(cascade.ranks, {}, [&](int rank) {
        const std::vector<float>& own = levels[rank];
        const auto peak = std::ranges::max_element(own) - own.begin();
        return std::pair(peak, std::reduce(own.begin(), own.end()) * (2 * peak < cascadeSteps ? 1 : -1));
    });
    cascade.levels = Matrix<float>(static_cast<int>(rows.size()), cascadeSteps);
    for (int row = 0; const int rank : cascade.ranks) {
        cascade.genes.push_back(analysis.data().geneNames[genes[rows[rank]]]);
        std::ranges::copy(levels[rank], cascade.levels.row(row++).begin());
    }
    const auto lacking =
        keptIf(asked, [&](const std::string& name) { return std::ranges::count(cascade.genes, name) == 0; });
    cascade.isOwn = !asked.empty();
    cascade.remark =
        (std::ranges::any_of(route.segments,
                             [&](int segment) { return analysis.lineages->verdicts[segment].isGiven(); })
             ? " You gave this direction."
             : "") +
        (lacking.empty() ? QString() : " No counts on the lineages: " + toQtList(lacking).join(", ") + '.');
    return cascade;
}

ViewPart prepareCascade(const Content& content, const Content& previous, const Progress& progress) {
    const Project& now = content.project;
    const Project& before = previous.project;
    if (!now.analysis.clock || now.view.tab != viewInfo(ViewKind::Heatmap).name) {
        return nothingToDraw("The cascade appears here once the lineages are found.");
    }
    if (previous.of<Cascade>() != nullptr && content.key == previous.key && now.view.fate == before.view.fate &&
        now.view.cascadeGenes == before.view.cascadeGenes && now.analysis.clock == before.analysis.clock) {
        return previous.of(ViewKind::Heatmap);
    }
    if (content.key->routes.empty()) {
        return nothingToDraw("A cascade follows a lineage with a direction. " + howToGiveDirection(now.analysis));
    }
    Cascade cascade = cascadeOf(content, progress);
    return cascade.genes.empty() ? nothingToDraw(cascade.isOwn ? "None of your genes has counts on the lineages."
                                                               : "No gene changes clearly along the lineages.")
                                 : std::make_shared<const Cascade>(std::move(cascade));
}

QString ofCascade(const Content& content) {
    const Cascade& cascade = *content.of<Cascade>();
    return QString(cascade.isOwn
                       ? "Your %1 on the way to %2, in the order in which they peak.%3 ⋯ has the other lineages."
                       : "The %1 that change most on the way to %2, in the order in which they peak.%3 Click one to "
                         "open it; ⋯ has the other lineages and your own genes.")
        .arg(counted(cascade.genes.size(), "gene"), toQt(cascade.lineage), cascade.remark);
}

} // namespace

Cascade Cascade::strongest(int count) const {
    std::vector<int> rows = indicesWhere(levels.rows(), [&](int row) { return isOwn || ranks[row] < count; });
    return {{}, timeTitle, lineage, pick(genes, rows), start, end, selectRows(levels, rows), {}};
}

ViewRecipe recipeOf(RecipeTag<ViewKind::Heatmap>) { return {ofCascade, prepareCascade}; }

} // namespace veloscope
