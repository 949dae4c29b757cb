#include "tests/support/lineage_scores.h"

#include "core/data/sparse_edit.h"
#include "core/data/statistics.h"
#include "core/lineage/direction/direction.h"
#include "core/lineage/trends/smooth_trend.h"
#include "core/lineage/trends/trends.h"
#include "core/pipeline/target_times.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

namespace veloscope::test {
namespace {

const Column& required(const std::vector<Column>& columns, std::string_view name) {
    const Column* column = findNamed(columns, name);
    if (column == nullptr) {
        throw Error("The score needs the column " + std::string(name));
    }
    return *column;
}

double coverageOf(std::span<const Interval> intervals, std::span<const double> truths) {
    std::vector<double> ratios(truths.size());
    std::ranges::transform(intervals, truths, ratios.begin(),
                           [](const Interval& interval, double truth) { return interval.value / truth; });
    const double factor = median(ratios);
    std::vector<double> held;
    for (std::size_t k = 0; k < truths.size(); ++k) {
        if (intervals[k].determined()) {
            held.push_back(intervals[k].low <= factor * truths[k] && factor * truths[k] <= intervals[k].high ? 1 : 0);
        }
    }
    return mean(held);
}

/// Per bin, the step of the expectations at which its middle cell is.
std::vector<double> middleSteps(const Analysis& analysis, const Tissue& tissue) {
    const Skeleton& skeleton = analysis.lineages->skeleton;
    const Binning& binning = analysis.lineages->binning;
    const std::vector<double>& times = trueColumn(analysis, "true_time").numbers;
    std::vector<CellSet> members(skeleton.firstBins().back());
    for (int row = 0; row < binning.bins.rows(); ++row) {
        for (const int bin : binning.bins.row(row)) {
            members[bin].push_back(binning.cells[row]);
        }
    }
    std::vector<double> steps;
    for (CellSet& cells : members) {
        std::ranges::stable_sort(cells, {}, [&](int cell) { return times[cell]; });
        steps.push_back(cells.empty() ? NAN : tissue.stepOfCell[analysis.cells->inputRows[cells[cells.size() / 2]]]);
    }
    return steps;
}

double truthAt(const Matrix<float>& expected, double step, int gene) {
    const auto row = static_cast<int>(step);
    return std::lerp(expected(row, gene), expected(row + 1, gene), step - row);
}

double bandCoverage(const Analysis& analysis, const Tissue& tissue, std::span<const int> genes) {
    const std::vector<double> steps = middleSteps(analysis, tissue);
    std::array<std::vector<Interval>, 2> bands;
    std::array<std::vector<double>, 2> truths;
    for (std::size_t k = 0;
         const GeneTrend& trend : geneTrends(*analysis.cells, *analysis.lineages, *analysis.rates, genes, {})) {
        const int gene = genes[k++];
        for (const TrendPoint& point : trend.points) {
            const double step = steps[analysis.lineages->skeleton.binsOf(std::span(&point.place, 1)).front()];
            for (int layer = 0; layer < 2 && std::isfinite(step); ++layer) {
                const Matrix<float>& expected = layer == 0 ? tissue.expected.unspliced : tissue.expected.spliced;
                const auto member = layer == 0 ? &Abundance::unspliced : &Abundance::spliced;
                const double level = point.fitted.*member;
                bands[layer].push_back({level, level - point.reach().*member, level + point.reach().*member});
                truths[layer].push_back(truthAt(expected, step, gene));
            }
        }
    }
    return (coverageOf(bands[0], truths[0]) + coverageOf(bands[1], truths[1])) / 2;
}

double clockAgreement(const Analysis& analysis) {
    const Timetable& timetable = analysis.rates->timetable;
    const std::vector<Place>& places = analysis.lineages->skeleton.places;
    const Column* phases = findNamed(analysis.data().cellColumns, "true_phase");
    std::vector<double> times(places.size());
    std::ranges::transform(places, times.begin(), [&](Place place) {
        return phases != nullptr ? timetable.phaseAt(place) : timetable.at(place);
    });
    if (phases == nullptr) {
        return pearson(times, trueColumn(analysis, "true_time").numbers);
    }
    // Where a cycle starts is arbitrary, so each cell takes the turn that is nearest to its true phase.
    std::complex<double> sum;
    for (std::size_t cell = 0; cell < times.size(); ++cell) {
        sum += std::polar(1.0, times[cell] - phases->numbers[cell]);
    }
    std::ranges::transform(times, phases->numbers, times.begin(), [&](double time, double truth) {
        return truth + std::remainder(time - truth - std::arg(sum), 2 * std::numbers::pi);
    });
    return pearson(times, phases->numbers);
}

} // namespace

Analysis lineagesOf(Dataset data, bool withRates) {
    Analysis analysis = startAnalysis(std::move(data));
    analysis.cells = std::make_shared<const PreparedCells>(prepareCells(analysis.input, {}, 0, {}));
    const PreparedCells& cells = *analysis.cells;
    const Progress progress;
    analysis.graph =
        std::make_shared<const LineageGraph>(traceGraph(cells, {}, circulationTest(cells, {}, 0, progress), 0, {}));
    analysis.lineages =
        std::make_shared<const Lineages>(findDirections(cells, *analysis.graph, *analysis.graph, {}, {}, 0, {}));
    if (withRates) {
        analysis.rates = std::make_shared<const Rates>(
            fitRates(*analysis.lineages, fitTrends(cells, *analysis.lineages, cells.genes, {}, {}), {}, {}));
    }
    return analysis;
}

Analysis wholeAnalysis(Dataset data, const std::function<void(Settings&)>& change) {
    Analysis analysis = startAnalysis(std::move(data));
    analysis.layout = std::make_shared<const Layout>();
    if (change) {
        change(analysis.settings);
    }
    return runAnalysis(analysis, {});
}

Dataset withOneLayer(Dataset data) {
    data.unspliced = zerosLike(data.spliced);
    return data;
}

std::vector<std::string> trueStretch(const Dataset& data, std::string_view population, double from, double to) {
    const Column& branches = required(data.cellColumns, "true_branch");
    CellSet cells = indicesWhere(data.cellCount(), [&](int cell) { return branches.text(cell) == population; });
    cells = pick(cells, lowestFirst(pick(required(data.cellColumns, "true_time").numbers, cells)));
    const auto at = [&](double share) {
        return cells.begin() + std::lround(share * static_cast<double>(cells.size()));
    };
    return pick(data.cellNames, CellSet(at(from), at(to)));
}

const Column& trueColumn(const Analysis& analysis, std::string_view name) {
    return required(analysis.data().cellColumns, name);
}

double trustedShare(const Analysis& analysis, std::string_view population) {
    const Column& branches = trueColumn(analysis, "true_branch");
    std::vector<double> trusted;
    for (int cell = 0; cell < analysis.data().cellCount(); ++cell) {
        if (branches.text(cell).starts_with(population)) {
            trusted.push_back(analysis.lineages->verdictAt(cell).hasEvidence() ? 1 : 0);
        }
    }
    return mean(trusted);
}

int cycleCount(const Lineages& lineages) {
    return static_cast<int>(std::ranges::count_if(lineages.routes, &Route::closed));
}

double phaseAgreement(const Analysis& analysis) {
    const std::vector<double> phases = cellColumn(analysis, "cycle_phase").value().numbers;
    std::complex<double> sum;
    double cells = 0;
    for (std::size_t cell = 0; const double truth : trueColumn(analysis, "true_phase").numbers) {
        const double gap = phases[cell++] - truth;
        sum += std::isnan(gap) ? 0 : std::polar(1.0, gap);
        cells += std::isnan(truth) ? 0 : 1;
    }
    return std::abs(sum) / cells;
}

RateScores rateScores(std::string_view example, const SimulationOptions& options) {
    const Analysis analysis = lineagesOf(simulateExample(example, options, {}), true);
    std::vector<int> genes;
    std::array<std::vector<Interval>, 2> intervals;
    std::array<std::vector<double>, 2> truths;
    std::array<std::vector<double>, 2> narrow;
    for (std::size_t place = 0; const LagFit& fit : analysis.rates->genes) {
        if (const int gene = analysis.cells->genes[place++]; fit.changes()) {
            genes.push_back(gene);
            intervals[0].push_back(fit.halfLife);
            intervals[1].push_back(fit.steadyRatio);
            truths[0].push_back(required(analysis.data().geneColumns, "true_half_life").numbers[gene]);
            truths[1].push_back(required(analysis.data().geneColumns, "true_steady_ratio").numbers[gene]);
            if (fit.halfLife.high < 4 * fit.halfLife.low) {
                narrow[0].push_back(std::log(fit.halfLife.value));
                narrow[1].push_back(std::log(truths[0].back()));
            }
        }
    }
    if (genes.empty()) {
        return {};
    }
    genes.resize(std::min<std::size_t>(genes.size(), 200));
    return {coverageOf(intervals[0], truths[0]),
            coverageOf(intervals[1], truths[1]),
            bandCoverage(analysis, simulateTissue(tissuePlan(example, options.seed), options, {}), genes),
            static_cast<int>(narrow[0].size()),
            pearson(narrow[0], narrow[1]),
            clockAgreement(analysis)};
}

double oneLayerBandCoverage(std::string_view example, const SimulationOptions& options) {
    const TissuePlan plan = tissuePlan(example, options.seed);
    const Dataset data = withOneLayer(simulateExample(example, options, {}));
    const Analysis analysis = wholeAnalysis(
        data, [&](Settings& settings) { settings.roots = trueStretch(data, plan.populations.front().name, 0, 0.05); });
    const Tissue tissue = simulateTissue(plan, options, {});
    const std::vector<double> steps = middleSteps(analysis, tissue);
    const std::vector<int> genes = allIndices(data.geneCount());
    const Trends trends = directedTrends(*analysis.cells, *analysis.lineages, genes, {});
    std::vector<Interval> bands;
    std::vector<double> truths;
    for (int gene = 0; const SmoothTrend& trend : smoothTrends(trends, genes, {})) {
        for (std::size_t k = 0; k < trend.levels.size(); ++k) {
            if (const double step = steps[trends.design->bins[k]]; std::isfinite(step)) {
                const double reach = 1.96 * std::sqrt(trend.variances[k]);
                bands.push_back({trend.levels[k], trend.levels[k] - reach, trend.levels[k] + reach});
                truths.push_back(truthAt(tissue.expected.spliced, step, gene));
            }
        }
        ++gene;
    }
    return coverageOf(bands, truths);
}

FateScores fateScores(const Analysis& analysis) {
    const Fates& fates = *analysis.fates;
    const Column& clusters = trueColumn(analysis, "clusters");
    const Column& branches = trueColumn(analysis, "true_branch");
    const auto past = static_cast<double>(std::ranges::count_if(branches.codes, [](int code) { return code > 0; }));
    FateScores scores;
    std::vector<double> own;
    for (int end = 0; end < std::ssize(fates.ends); ++end) {
        double gap = 0;
        for (const int root : analysis.latent->roots) {
            gap += fates.probabilities(root, end) / static_cast<double>(analysis.latent->roots.size());
        }
        for (int cell = 0; cell < fates.probabilities.rows(); ++cell) {
            gap -= branches.text(cell) == fates.ends[end].name ? 1 / past : 0;
            if (clusters.text(cell) == fates.ends[end].name) {
                own.push_back(fates.probabilities(cell, end) == std::ranges::max(fates.probabilities.row(cell)) ? 1
                                                                                                                : 0);
            }
        }
        scores.worstShare = std::max(scores.worstShare, std::abs(gap));
    }
    scores.ownFate = mean(own);
    double all = 0;
    for (const PathStep& step : pathsTo(analysis, {}, {}, {}).steps) {
        const std::string& from = clusters.categories[step.from];
        const std::string& to = clusters.categories[step.to];
        scores.trueFlux +=
            from == to + ", early" || (from == "Trunk" && to.ends_with(", early") && to != "Trunk, early") ? step.flux
                                                                                                           : 0;
        all += step.flux;
    }
    scores.trueFlux /= all;
    return scores;
}

} // namespace veloscope::test
