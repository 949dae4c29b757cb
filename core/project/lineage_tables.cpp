#include "core/contrast/fate_genes.h"
#include "core/data/name_lists.h"
#include "core/data/statistics.h"
#include "core/lineage/direction/routes.h"
#include "core/lineage/rates/rates.h"
#include "core/lineage/trends/smooth_trend.h"
#include "core/preprocess/genes.h"
#include "core/project/rows.h"
#include "core/project/tables.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

std::vector<int> genesForTrends(const Analysis& analysis, const std::vector<std::string>& wanted) {
    std::vector<int> genes;
    const std::vector<std::string>& names = analysis.data().geneNames;
    if (wanted.empty()) {
        return expressedGenes(*analysis.cells);
    }
    for (const std::string& name : wanted) {
        genes.push_back(static_cast<int>(std::ranges::find(names, name) - names.begin()));
        if (genes.back() == std::ssize(names)) {
            throw Error(
                fmt::format("These data have no gene called \"{}\". Give a name like \"{}\".", name, names.front()));
        }
    }
    std::ranges::sort(genes);
    genes.erase(std::unique(genes.begin(), genes.end()), genes.end());
    return genes;
}

} // namespace

void requireLineages(const Analysis& analysis) {
    if (!analysis.lineages) {
        throw Error(
            "This project has no lineages. They are found only in counts, not in values that are analysed as they "
            "stand. If it is an older project of counts, bring it up to date, in the window or with `run --update`.");
    }
}

void exportLineages(const Analysis& analysis, const std::filesystem::path& file) {
    requireLineages(analysis);
    const Skeleton& skeleton = analysis.lineages->skeleton;
    const Timetable& timetable = analysis.rates->timetable;
    const std::vector<std::vector<int>> cells = skeleton.cellsBySegment();
    Rows rows{"segment", "from",  "to",        "island",   "cells",    "from_cluster", "to_cluster", "directed",
              "cycle",   "trust", "statistic", "duration", "disputed", "reason",       "support",    "source"};
    for (int index = 0; index < skeleton.segmentCount(); ++index) {
        const Segment& segment = skeleton.segments[index];
        const Verdict& verdict = analysis.lineages->verdicts[index];
        const auto clusterOf = [&](const CellSet& some) { return commonestCluster(clustersOf(analysis), some); };
        const double duration =
            verdict.hasEvidence() ? analysis.clock->lineageUnit * (timetable.at({index, 1}) - timetable.at({index, 0}))
                                  : NAN;
        rows.add({index + 1, segment.from + 1, segment.to + 1, segment.island + 1,
                  static_cast<int>(cells[index].size()), clusterOf(stretchOf(skeleton, index, 0, 0.3)),
                  clusterOf(lastStretchOf(*analysis.lineages, index)), verdict.isDirected(),
                  segment.from == segment.to || std::isfinite(timetable.phaseAt({index, 0})),
                  std::string(trustKey(verdict.trust)), verdict.statistic, duration, verdict.disputed,
                  analysis.field->trust.regions[index].reason, segment.support,
                  std::string(segment.source == SegmentSource::Found ? "found" : "user")});
    }
    rows.write(file);
}

void exportFates(const Analysis& analysis, const std::filesystem::path& file) {

    const Fates& fates = *analysis.fates;
    std::vector<Column> columns{nameColumn("cell", analysis.data().cellNames)};
    for (int end = 0; end < std::ssize(fates.ends); ++end) {
        columns.push_back(matrixColumn(fates.ends[end].name, fates.probabilities, end));
    }
    columns.push_back(endColumn(fates, analysis.data().cellCount()));
    columns.back().name = "term_states_fwd";
    columns.push_back(realColumn("commitment", commitmentOf(fates)));
    writeCsv(file, columns);
}

void exportFateGenes(const Analysis& analysis, const std::filesystem::path& file, const Progress& progress) {

    Rows rows{"gene", "end", "correlation", "q_value"};
    for (std::size_t end = 0; const std::vector<FateGene>& genes : fateGenes(analysis, progress)) {
        for (const FateGene& gene : genes) {
            rows.add(
                {analysis.data().geneNames[gene.gene], analysis.fates->ends[end].name, gene.correlation, gene.qValue});
        }
        ++end;
    }
    rows.write(file);
}

void exportPaths(const Column& clusters, const TransitionPaths& paths, const std::filesystem::path& file) {
    Rows rows{"from", "to", "flux"};
    for (const PathStep& step : paths.steps) {
        rows.add({clusters.categories[step.from], clusters.categories[step.to], step.flux});
    }
    rows.write(file);
}

void exportTrends(const Analysis& analysis, const std::vector<std::string>& genes, const std::filesystem::path& file,
                  const Progress& progress) {
    requireLineages(analysis);
    const std::vector<int> chosen = genesForTrends(analysis, genes);
    const Lineages& lineages = *analysis.lineages;
    const Timetable& timetable = analysis.rates->timetable;
    const std::vector<Route>& routes = lineages.routes;
    const std::vector<std::string> names = routeNames(lineages, clustersOf(analysis));
    Rows rows{"gene",       "lineage",   "time",         "spliced",      "spliced_lo",
              "spliced_hi", "unspliced", "unspliced_lo", "unspliced_hi", "direction_given"};
    const Trends first = directedTrends(*analysis.cells, lineages, chosen, progress);
    const auto hasHalfLife = [&](int gene) {
        const auto place = std::ranges::lower_bound(analysis.cells->genes, gene);
        return analysis.hasHalfLives() && place != analysis.cells->genes.end() && *place == gene &&
               analysis.rates->genes[place - analysis.cells->genes.begin()].changes();
    };
    const std::vector<int> listed = indicesWhere(first.spliced.size(), [&](int row) {
        return first.spliced[row].exists() &&
               (!genes.empty() || first.spliced[row].changes || hasHalfLife(chosen[row]));
    });
    const std::vector<GeneTrend> lags =
        geneTrends(*analysis.cells, lineages, *analysis.rates, pick(chosen, listed), progress);
    const std::vector<Place>& centres = first.design->centres;
    const auto brief = [](double value) -> double { return static_cast<float>(std::max(value, 0.0)); };
    for (std::size_t gene = 0; const SmoothTrend& trend : smoothTrends(first, listed, progress)) {
        const std::vector<TrendPoint> none;
        const std::vector<TrendPoint>& points = lags.empty() ? none : lags[gene].points;
        for (std::size_t route = 0; route < routes.size(); ++route) {
            for (const int bin : first.design->binsAlong(routes[route])) {
                const auto lag = std::ranges::find(points, centres[bin], &TrendPoint::place);
                const double u = lag == points.end() ? NAN : lag->fitted.unspliced;
                const double reachU = lag == points.end() ? NAN : lag->reach().unspliced;
                const double s = trend.levels[bin];
                const double reachS = z95 * std::sqrt(trend.variances[bin]);
                rows.add({analysis.data().geneNames[chosen[listed[gene]]], names[route],
                          brief(analysis.clock->lineageUnit * timetable.at(centres[bin])), brief(s), brief(s - reachS),
                          brief(s + reachS), brief(u), brief(u - reachU), brief(u + reachU),
                          lineages.verdictAt(centres[bin]).isGiven()});
            }
        }
        ++gene;
    }
    rows.write(file);
}

} // namespace veloscope
