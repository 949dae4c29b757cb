#include "ui/model/content/gene_content.h"

#include "core/lineage/model.h"
#include "core/lineage/rates/trend_reader.h"
#include "core/lineage/trends/smooth_trend.h"
#include "core/paper/genes/cell_estimates.h"
#include "core/paper/genes/fit.h"
#include "ui/model/content/group_trends.h"
#include "ui/model/content/numbers.h"

#include <algorithm>

namespace veloscope {
namespace {

constexpr int bandPoints = 160;

GeneFit fitOf(const Analysis& analysis, int gene) {
    if (analysis.lacksVelocity() && !(analysis.fits && std::ranges::binary_search(analysis.cells->genes, gene))) {
        GeneFit none;
        none.gene = gene;
        return none;
    }
    if (analysis.fits) {
        const auto found = std::ranges::find(*analysis.fits, gene, &GeneFit::gene);
        if (found != analysis.fits->end() && found->status != FitStatus::NotAnalysed) {
            return *found;
        }
    }
    return fitOneGene(*analysis.cells, gene, analysis.settings.fit);
}

/// Lets each trace start at the last point before it, so that the curves have no gaps.
void joinTraces(std::vector<GeneTrace>& traces, const Skeleton& skeleton) {
    for (GeneTrace& trace : traces) {
        const auto before =
            std::ranges::find(traces, skeleton.segments[trace.segment].from,
                              [&](const GeneTrace& other) { return skeleton.segments[other.segment].to; });
        if (before != traces.end()) {
            BandPoint last = before->band.back();
            last.time = std::min(last.time, trace.band.front().time); // a cycle comes round
            trace.band.insert(trace.band.begin(), last);
        }
    }
}

std::vector<GeneTrace> tracesOf(const Analysis& analysis, const GeneTrend& trend, bool normalised) {
    auto places = mapped<Place>(trend.points, &TrendPoint::place);
    const std::vector<Abundance> scales = normalised ? TrendReader(*analysis.lineages, *analysis.rates, places).scales()
                                                     : std::vector(places.size(), Abundance{1, 1});
    std::vector<GeneTrace> traces;
    for (std::size_t k = 0; k < places.size(); ++k) {
        const TrendPoint& point = trend.points[k];
        const double u = scales[k].unspliced;
        const double s = scales[k].spliced;
        const auto scaled = [&](Abundance value) { return Abundance{value.unspliced / u, value.spliced / s}; };
        if (traces.empty() || traces.back().segment != point.place.segment) {
            traces.emplace_back().segment = point.place.segment;
        }
        const double time = analysis.clock->lineageUnit * analysis.rates->timetable.at(point.place);
        traces.back().band.push_back({time, scaled(point.fitted), point.variance.unspliced / (u * u),
                                      point.variance.spliced / (s * s), point.covariance / (u * s)});
        if (std::isfinite(point.observedError.spliced)) {
            traces.back().means.push_back({time, scaled(point.observed), scaled(point.observedError)});
        }
    }
    joinTraces(traces, analysis.lineages->skeleton);
    return traces;
}

void addTrend(GeneContent& content, const Analysis& analysis, int gene, bool perGeneFit, const Progress& progress) {
    const Skeleton& skeleton = analysis.lineages->skeleton;
    const GeneTrend trend =
        geneTrends(*analysis.cells, *analysis.lineages, *analysis.rates, std::span(&gene, 1), progress).front();
    content.lag = trend.fit;
    content.traces = tracesOf(analysis, trend, perGeneFit);
    if (!content.traces.empty()) {
        const std::vector<double> times =
            lineageTimes(*analysis.lineages, *analysis.rates, analysis.clock->lineageUnit);
        content.times.assign(times.begin(), times.end());
    }
    const TrendReader reader(*analysis.lineages, *analysis.rates, skeleton.places);
    for (std::size_t cell = 0; cell < content.spliced.size() && !perGeneFit; ++cell) {
        const Abundance scale = reader.scales()[cell];
        content.modelled.push_back({static_cast<float>(scale.spliced * content.spliced[cell]),
                                    static_cast<float>(scale.unspliced * content.unspliced[cell])});
    }
    if (!trend.fit.changes()) {
        return;
    }
    if (!perGeneFit) {
        content.steady = {trend.fit.background, trend.fit.steadyRatio.value};
    }
    const auto unit = static_cast<float>(analysis.clock->lineageUnit);
    std::vector<float> errors(skeleton.firstBins().back(), NAN);
    for (const TrendPoint& point : trend.points) {
        errors[skeleton.binsOf(std::span(&point.place, 1)).front()] = static_cast<float>(point.velocityError) / unit;
    }
    content.velocities = reader.velocities(trend.fit);
    for (std::size_t cell = 0; const int bin : skeleton.binsOf(skeleton.places)) {
        const float error = content.velocityErrors.emplace_back(skeleton.places[cell].placed ? errors[bin] : NAN);
        content.velocities[cell] = std::isnan(error) ? NAN : content.velocities[cell] / unit;
        ++cell;
    }
}

std::shared_ptr<const GeneContent> trendOf(const Project& project, int gene, const GeneContent& whole,
                                           const Progress& progress) {
    const Analysis& analysis = project.analysis;
    if (!analysis.clock || !analysis.trajectory().anyDirected()) {
        return nullptr;
    }
    const Lineages& lineages = *analysis.lineages;
    const Trends first = directedTrends(*analysis.cells, lineages, std::span(&gene, 1), progress);
    const SmoothTrend smooth = smoothTrend(first, 0);
    if (smooth.levels.empty()) {
        return nullptr;
    }
    const auto timeAt = [&](Place place) {
        return place.placed ? analysis.clock->lineageUnit * analysis.rates->timetable.at(place) : NAN;
    };
    auto trend = std::make_shared<GeneContent>();
    trend->name = whole.name;
    trend->summary = whole.summary;
    trend->description = whole.description;
    trend->remark = whole.lag.changes() ? whole.remark : smooth.changes ? "" : "no clear change";
    trend->unspliced = whole.unspliced;
    trend->spliced = whole.spliced;
    trend->times = mapped<float>(lineages.skeleton.places, timeAt);
    trend->timeTitle = trendTimeTitle(analysis);
    trend->isTrend = true;
    trend->changes = smooth.changes;
    trend->hasUnspliced = whole.hasUnspliced;
    for (std::size_t bin = 0; const Place centre : first.design->centres) {
        if (trend->traces.empty() || trend->traces.back().segment != centre.segment) {
            trend->traces.push_back(
                {centre.segment, lineages.verdictAt(centre).isGiven() && analysis.hasHalfLives(), {}, {}});
        }
        GeneTrace& trace = trend->traces.back();
        trace.band.push_back({timeAt(centre), {NAN, smooth.levels[bin]}, NAN, smooth.variances[bin], 0});
        if (std::isfinite(smooth.observedErrors[bin])) {
            trace.means.push_back({timeAt(centre), {NAN, smooth.observed[bin]}, {NAN, smooth.observedErrors[bin]}});
        }
        ++bin;
    }
    joinTraces(trend->traces, lineages.skeleton);
    const TrendReader reader(lineages, *analysis.rates, lineages.skeleton.places);
    for (std::size_t cell = 0; const Abundance scale : reader.scales()) {
        trend->modelled.push_back({static_cast<float>(scale.spliced * whole.spliced[cell]), whole.unspliced[cell]});
        ++cell;
    }
    trend->groups = groupTrends(project, gene, *trend);
    return trend;
}

std::shared_ptr<const GeneContent> prepareGene(const Project& project, int gene, const Progress& progress) {
    const Analysis& analysis = project.analysis;
    auto result = std::make_shared<GeneContent>();
    result->name = analysis.data().geneNames[gene];
    result->fit = fitOf(analysis, gene);
    progress.throwIfCancelled();
    const MomentBlock block = analysis.cells->moments->smoothed(std::span(&gene, 1));
    result->unspliced.assign(block.unspliced.row(0).begin(), block.unspliced.row(0).end());
    result->spliced.assign(block.spliced.row(0).begin(), block.spliced.row(0).end());
    if (result->fit.hasCurve()) {
        result->band = confidenceBand(result->fit, bandPoints);
    }
    const GeneWording& wording = geneWording(analysis);
    result->directed = *wording.phaseReading != '\0';
    result->timeTitle = wording.timeTitle;
    const LagFit* lag = nullptr;
    if (analysis.hasHalfLives()) {
        addTrend(*result, analysis, gene, project.view.perGeneFit, progress);
        result->timeTitle += timeUnit(analysis);
        lag = &result->lag;
    } else if (result->fit.hasCurve()) {
        result->steady = {0, result->fit.curve.steadyRatio()};
        result->times = cellTimes(result->fit, result->unspliced, result->spliced);
        progress.throwIfCancelled();
        result->velocities = cellVelocities(result->fit, result->unspliced, result->spliced);
        progress.throwIfCancelled();
        if (result->directed) { // or they would be too small, as the curve's intervals are
            result->velocityErrors = cellVelocityErrors(result->fit, result->unspliced, result->spliced);
        }
    }
    const GeneSummary& summary = result->summary = summaryOf(analysis, result->fit, lag);
    result->description = describeGene(summary, analysis);
    result->remark = summary.rank != 0 ? summary.status
                     : lag != nullptr
                         ? "half-life " + formatInterval(summary.rates.halfLife) + (analysis.clock->inHours ? " h" : "")
                         : "γ/β " + formatInterval(summary.rates.gammaOverBeta);
    result->groups = groupTrends(project, gene, *result);
    result->changes = result->lag.changes();
    result->hasUnspliced = !analysis.lacksVelocity();
    result->trend = trendOf(project, gene, *result, progress);
    return result;
}

} // namespace

double GeneContent::highestOfGroups(bool ofSpliced) const {
    double highest = 0;
    for (const GroupTrend& group : groups) {
        for (const std::vector<GroupTrend::Step>& line : group.lines) {
            for (const GroupTrend::Step& step : line) {
                highest = std::max(highest, ofSpliced ? step.mean.spliced : step.mean.unspliced);
            }
        }
    }
    return highest;
}

std::vector<std::shared_ptr<const GeneContent>> genesFor(ViewKind kind, const Content& content) {
    return mapped<std::shared_ptr<const GeneContent>>(
        content.genes, [&](const std::shared_ptr<const GeneContent>& gene) {
            const bool alone = kind == ViewKind::Trends || (kind == ViewKind::GeneTime && gene->traces.empty());
            return alone && gene->trend ? gene->trend : gene;
        });
}

void addGenes(Content& content, const Content& previous, const Progress& progress) {
    const Analysis& analysis = content.project.analysis;
    if (!analysis.cells || !analysis.cells->moments) {
        return;
    }
    const Analysis& before = previous.project.analysis;
    const std::string& split = content.project.view.split;
    const bool sameGroups =
        split == previous.project.view.split && (split.empty() || analysis.ownClusters == before.ownClusters);
    const bool sameFits = analysis.cells == before.cells && analysis.fits == before.fits &&
                          analysis.clock == before.clock &&
                          content.project.view.perGeneFit == previous.project.view.perGeneFit &&
                          !changedSteps(before.settings, analysis.settings).contains(Step::Fits);
    const std::vector<std::string>& names = analysis.data().geneNames;
    for (const std::string& name : content.project.view.genes) {
        const auto kept = std::ranges::find_if(previous.genes, [&](const auto& gene) { return gene->name == name; });
        if (sameFits && sameGroups && kept != previous.genes.end()) {
            content.genes.push_back(*kept);
        } else if (const auto found = std::ranges::find(names, name); found != names.end()) {
            content.genes.push_back(prepareGene(content.project, static_cast<int>(found - names.begin()), progress));
        }
    }
}

} // namespace veloscope
