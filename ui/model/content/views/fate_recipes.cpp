#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "core/lineage/rates/trend_reader.h"
#include "ui/model/content/fate_content.h"
#include "ui/model/content/numbers.h"
#include "ui/model/content/wording.h"

#include <numbers>
#include <numeric>

namespace veloscope {
namespace {

/// Round the circle, each end is followed by the one that it shares most cells with.
std::vector<int> endOrder(const Matrix<float>& chances) {
    constexpr int sampledCells = 20'000;
    const Matrix<float> sample = selectRows(chances, Random(0).sample(chances.rows(), sampledCells));
    const Matrix<float> shared = product(viewOf(sample).transposed(), viewOf(sample));
    std::vector<int> order = allIndices(chances.columns());
    for (auto last = order.begin(); last + 2 < order.end(); ++last) {
        std::iter_swap(
            last + 1, std::ranges::max_element(last + 1, order.end(), {}, [&](int end) { return shared(*last, end); }));
    }
    return order;
}

FateCircle circleOf(const Content& content) {
    const Matrix<float>& chances = content.project.analysis.fates->probabilities;
    const int count = chances.columns();
    FateCircle circle;
    circle.fates = content.project.analysis.fates;
    circle.ends.resize(count);
    for (int place = 0; const int end : endOrder(chances)) {
        const float angle = std::numbers::pi_v<float> * (2 * place++ + 1) / count;
        circle.ends[end] = {std::sin(angle), count == 2 ? 1 : std::cos(angle)};
    }
    for (int cell = 0; cell < chances.rows(); ++cell) {
        Point place;
        for (int end = 0; end < count; ++end) {
            place = place + circle.ends[end] * chances(cell, end);
        }
        place.y = count == 2 ? 2 * static_cast<float>(content.project.analysis.latent->times[cell]) - 1 : place.y;
        circle.ofCell.push_back(std::ranges::max(chances.row(cell)) > 0 ? place : Point{NAN, NAN});
    }
    circle.shuffled = pick(circle.ofCell, *content.drawOrder);
    return circle;
}

ViewPart prepareCircle(const Content& content, const Content& previous, const Progress& /*progress*/) {
    const auto& fates = content.project.analysis.fates;
    if (!fates || fates->ends.size() < 2) {
        return nothingToDraw(!fates                ? "The fates appear here once the walk is built."
                             : fates->ends.empty() ? "No lineage ends here: the cells rest, cycle or show no "
                                                     "direction. Right-click a cluster to make it an end."
                                                   : "All lineages end in " + toQt(fates->ends.front().name) +
                                                         ", so there is no choice of fate to show.");
    }
    return fates == previous.project.analysis.fates && content.drawOrder == previous.drawOrder
               ? previous.of(ViewKind::Fates)
               : std::make_shared<const FateCircle>(circleOf(content));
}

QString ofFates(const Content& content) {
    const Analysis& analysis = content.project.analysis;
    const std::vector<EndRegion>& ends = analysis.fates->ends;
    const auto chances = tabulate<double>(ends.size(), [&](int end) {
        return mean(
            mapped<double>(analysis.latent->roots, [&](int root) { return analysis.fates->probabilities(root, end); }));
    });
    std::vector<int> order = allIndices(ends.size());
    std::ranges::stable_sort(order, std::greater(), [&](int end) { return chances[end]; });
    constexpr std::size_t mostNamed = 5;
    order.resize(std::min(order.size(), mostNamed));
    const auto shares =
        mapped<QString, QList>(order, [&](int end) { return toQt(ends[end].name) + ' ' + percent(chances[end]); });
    return "The nearer a cell is to an end, the likelier that fate; you can lasso here too. From the start: " +
           shares.join(", ") +
           (ends.size() > order.size() ? ", and " + counted(ends.size() - order.size(), "other") : "") + '.';
}

/// Places at even steps of time along the parts of the route that have evidence.
std::vector<Place> evenSteps(const Analysis& analysis, const Route& route, Cascade& cascade) {
    constexpr int steps = 60;
    const Timetable& timetable = analysis.rates->timetable;
    std::vector<Place> fine;
    for (const int segment : route.segments) {
        for (int k = 0; k <= 200 && analysis.lineages->verdicts[segment].hasEvidence(); ++k) {
            fine.push_back({segment, k / 200.0F});
        }
    }
    std::vector<Place> places;
    for (int step = 0; step < steps && !fine.empty(); ++step) {
        const double time = std::lerp(timetable.at(fine.front()), timetable.at(fine.back()), (step + 0.5) / steps);
        places.push_back(std::ranges::min(fine, {}, [&](Place place) { return std::abs(timetable.at(place) - time); }));
        cascade.start = analysis.clock->lineageUnit * timetable.at(fine.front());
        cascade.end = analysis.clock->lineageUnit * timetable.at(fine.back());
    }
    return places;
}

Cascade cascadeOf(const Content& content) {
    constexpr std::size_t mostGenes = 60;
    const Analysis& analysis = content.project.analysis;
    const LineageKey& key = *content.key;
    const std::size_t route =
        (std::ranges::find(key.routeNames, content.project.view.fate) - key.routeNames.begin()) % key.routes.size();
    Cascade cascade;
    cascade.timeTitle = "Time" + timeUnit(analysis);
    cascade.lineage = key.routeNames[route];
    const std::vector<Place> places = evenSteps(analysis, key.routes[route], cascade);
    const TrendReader reader(*analysis.lineages, *analysis.rates, places);
    struct Candidate {
        int gene = 0;
        float change = 0;
        std::vector<float> levels;
        int rank = 0;
    };
    std::vector<Candidate> genes;
    for (int gene = 0; gene < std::ssize(analysis.rates->genes) && !places.empty(); ++gene) {
        if (const LagFit& fit = analysis.rates->genes[gene]; fit.changes()) {
            std::vector<float> levels = reader.levels(fit);
            const auto [low, high] = std::ranges::minmax(levels);
            std::ranges::transform(levels, levels.begin(), [base = low, range = high - low](float level) {
                return range > 0 ? (level - base) / range : 0;
            });
            genes.push_back(
                {gene, std::log1p(std::max(high, 0.0F)) - std::log1p(std::max(low, 0.0F)), std::move(levels)});
        }
    }
    std::ranges::stable_sort(genes, std::greater(), &Candidate::change);
    genes.resize(std::min(genes.size(), mostGenes));
    for (int rank = 0; Candidate & gene : genes) {
        gene.rank = rank++;
    }
    // Many peak at the very start or end; among them, the level's sum tells how soon they fall or how late they rise.
    std::ranges::stable_sort(genes, {}, [](const Candidate& gene) {
        const auto peak = std::ranges::max_element(gene.levels) - gene.levels.begin();
        return std::pair(peak, std::reduce(gene.levels.begin(), gene.levels.end()) *
                                   (2 * peak < std::ssize(gene.levels) ? 1 : -1));
    });
    cascade.levels = Matrix<float>(static_cast<int>(genes.size()), static_cast<int>(places.size()));
    for (int row = 0; const Candidate& gene : genes) {
        cascade.genes.push_back(analysis.data().geneNames[analysis.cells->genes[gene.gene]]);
        cascade.ranks.push_back(gene.rank);
        std::ranges::copy(gene.levels, cascade.levels.row(row++).begin());
    }
    return cascade;
}

ViewPart prepareCascade(const Content& content, const Content& previous, const Progress& /*progress*/) {
    const Project& now = content.project;
    if (!now.analysis.clock || now.view.tab != viewInfo(ViewKind::Heatmap).name) {
        return nothingToDraw("The cascade appears here once the lineages are found.");
    }
    if (previous.of<Cascade>() != nullptr && content.key == previous.key &&
        now.view.fate == previous.project.view.fate && now.analysis.clock == previous.project.analysis.clock) {
        return previous.of(ViewKind::Heatmap);
    }
    Cascade cascade = content.key->routes.empty() ? Cascade() : cascadeOf(content);
    return cascade.genes.empty()
               ? nothingToDraw("A cascade follows a lineage whose direction has evidence, and here there is none.")
               : std::make_shared<const Cascade>(std::move(cascade));
}

QString ofCascade(const Content& content) {
    return QString("The %1 genes that change most on the way to %2, in the order in which they peak. Click one to open "
                   "it; ⋯ has the other lineages.")
        .arg(content.of<Cascade>()->genes.size())
        .arg(toQt(content.of<Cascade>()->lineage));
}

} // namespace

Cascade Cascade::strongest(int count) const {
    std::vector<int> rows = indicesWhere(levels.rows(), [&](int row) { return ranks[row] < count; });
    return {{}, timeTitle, lineage, pick(genes, rows), start, end, selectRows(levels, rows), {}};
}

ViewRecipe recipeOf(RecipeTag<ViewKind::Fates>) { return {ofFates, prepareCircle}; }
ViewRecipe recipeOf(RecipeTag<ViewKind::Heatmap>) { return {ofCascade, prepareCascade}; }

} // namespace veloscope
