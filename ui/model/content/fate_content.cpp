#include "ui/model/content/fate_content.h"

#include "core/data/name_lists.h"
#include "core/lineage/rates/cell_courses.h"
#include "core/pipeline/target_times.h"
#include "ui/model/content/view_kind.h"

#include <algorithm>
#include <numbers>
#include <numeric>

namespace veloscope {
namespace {

std::vector<Rgb> coloursOf(std::span<const CellSet> sets, const Colouring* clusters) {
    std::vector<Rgb> colours;
    for (const CellSet& cells : sets) {
        std::vector<int> votes(clusters != nullptr ? clusters->swatches.size() : 0);
        for (const int cell : votes.empty() ? CellSet() : cells) {
            ++votes[std::max(clusters->swatchOf(cell), 0)];
        }
        Rgb colour = votes.empty() ? categoryColour(0)
                                   : clusters->swatches[std::ranges::max_element(votes) - votes.begin()].colour;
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
    if (analysis.lineages) {
        key.routes = routesOf(*analysis.lineages);
        key.routeNames = routeNames(*analysis.lineages, key.routes, clustersOf(analysis));
        key.routeOfSegment.assign(analysis.lineages->verdicts.size(), -1);
        std::vector<int> passes(key.routeOfSegment.size());
        for (int route = 0; route < std::ssize(key.routes); ++route) {
            lastCells.push_back(stretchOf(analysis.lineages->skeleton, key.routes[route].segments.back(), 0.7, 1));
            for (const int segment : key.routes[route].segments) {
                key.routeOfSegment[segment] = ++passes[segment] == 1 ? route : -1;
            }
        }
        key.routeColours = coloursOf(lastCells, content.clusters.get());
    }
    if (analysis.fates) {
        lastCells.resize(analysis.fates->ends.size());
        std::ranges::transform(analysis.fates->ends, lastCells.begin(), &EndRegion::tip);
        key.endColours = coloursOf(lastCells, content.clusters.get());
    }
    return key;
}

/// Round the circle, each end is followed by the one that it shares most cells with.
std::vector<int> endOrder(const Matrix<float>& chances) {
    std::vector<int> order = allIndices(chances.columns());
    for (auto last = order.begin(); last + 2 < order.end(); ++last) {
        std::iter_swap(last + 1, std::ranges::max_element(last + 1, order.end(), {}, [&](int end) {
                           double shared = 0;
                           for (int cell = 0; cell < chances.rows(); ++cell) {
                               shared += chances(cell, *last) * chances(cell, end);
                           }
                           return shared;
                       }));
    }
    return order;
}

FateCircle circleOf(const Content& content) {
    const Matrix<float>& chances = content.project.analysis.fates->probabilities;
    const int count = chances.columns();
    FateCircle circle;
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
        place.y = count == 2 ? 2 * static_cast<float>(content.project.analysis.walk->latentTime[cell]) - 1 : place.y;
        circle.ofCell.push_back(std::ranges::max(chances.row(cell)) > 0 ? place : Point{NAN, NAN});
    }
    for (const int cell : *content.drawOrder) {
        circle.shuffled.push_back(circle.ofCell[cell]);
    }
    return circle;
}

/// Places at even steps of time along the parts of the route that have evidence.
std::vector<Place> evenSteps(const Analysis& analysis, const Route& route, Cascade& cascade) {
    constexpr int steps = 60;
    const Timetable timetable(*analysis.lineages, analysis.rates->shared.speeds);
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
    cascade.lineage = key.routeNames[route];
    const std::vector<Place> places = evenSteps(analysis, key.routes[route], cascade);
    const CourseReader reader(*analysis.lineages, *analysis.rates, places);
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

Rgb paled(Rgb colour, double share) {
    Rgb result = 0;
    for (const unsigned shift : {0U, 8U, 16U}) {
        result |= static_cast<Rgb>(std::lround(std::lerp((colour >> shift) & 0xffU, 0xd4, share))) << shift;
    }
    return result;
}

} // namespace

Cascade Cascade::strongest(int count) const {
    std::vector<int> rows = allIndices(levels.rows());
    std::erase_if(rows, [&](int row) { return ranks[row] >= count; });
    return {lineage, pickNames(genes, rows), start, end, selectRows(levels, rows), {}};
}

int chosenEnd(const Project& project) {
    const std::vector<EndRegion>& ends = project.analysis.fates->ends;
    return static_cast<int>((std::ranges::find(ends, project.view.fate, &EndRegion::name) - ends.begin()) %
                            std::ssize(ends));
}

Colouring colourByFate(const Fates& fates, int end) {
    std::vector<float> chances(fates.probabilities.rows());
    for (int cell = 0; cell < fates.probabilities.rows(); ++cell) {
        chances[cell] = std::ranges::max(fates.probabilities.row(cell)) > 0 ? fates.probabilities(cell, end) : NAN;
    }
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
    if (analysis.fates && analysis.fates->ends.size() > 1) {
        content.fateCircle = same && content.drawOrder == previous.drawOrder
                                 ? previous.fateCircle
                                 : std::make_shared<const FateCircle>(circleOf(content));
    }
    if (now.view.overlay == Overlay::Paths && analysis.fates && clustersOf(analysis) != nullptr) {
        const bool kept = same && previous.paths && now.selections == before.selections;
        content.paths = kept ? previous.paths
                             : std::make_shared<const TransitionPaths>(
                                   pathsTo(analysis, now.selections.target, now.selections.taboo, progress));
    }
    if (now.view.tab == viewInfo(ViewKind::Heatmap).name && analysis.hasCourses() && !content.key->routes.empty()) {
        const bool kept =
            same && previous.cascade && now.view.fate == before.view.fate && analysis.clock == before.analysis.clock;
        content.cascade = kept ? previous.cascade : std::make_shared<const Cascade>(cascadeOf(content));
    }
}

} // namespace veloscope
