#include "core/project/lineage_results.h"

#include "core/lineage/direction/routes.h"
#include "core/lineage/rates/rates.h"
#include "core/lineage/trends/design.h"

#include <fmt/core.h>

namespace veloscope {
namespace {

void visitLineages(const auto& part, auto& lineages) {
    auto& segments = lineages.skeleton.segments;
    column<std::int32_t>(part, "from", segments, MEMBER(from));
    column<std::int32_t>(part, "to", segments, MEMBER(to));
    column<std::int32_t>(part, "island", segments, MEMBER(island));
    column<double>(part, "length", segments, MEMBER(length));
    column<std::int32_t>(part, "bins", segments, MEMBER(bins));
    column<std::int32_t>(part, "trust", lineages.verdicts, MEMBER(trust));
    column<std::int32_t>(part, "ground", lineages.verdicts, MEMBER(basis));
    column<double>(part, "statistic", lineages.verdicts, MEMBER(statistic));
    column<double>(part, "way_statistic", lineages.verdicts, MEMBER(pathStatistic));
    column<std::int32_t>(part, "disputed", lineages.verdicts, MEMBER(disputed));
    column<std::int32_t>(part, "cell_segment", lineages.skeleton.places, MEMBER(segment));
    column<float>(part, "cell_along", lineages.skeleton.places, MEMBER(along));
    auto& binning = lineages.binning;
    part("pooled_cells", binning.cells);
    const int pooled = static_cast<int>(binning.cells.size());
    part("pooled_bins", binning.bins, pooled, poolFolds);
    part("pooled_unspliced_depths", binning.unsplicedDepths, pooled);
    part("pooled_spliced_depths", binning.splicedDepths, pooled);
}

/// What older projects lack.
void visitSupport(const auto& part, auto& lineages) {
    column<double>(part, "support", lineages.skeleton.segments, MEMBER(support));
    column<std::int32_t>(part, "cell_placed", lineages.skeleton.places, MEMBER(placed));
    column<double>(part, "possible_end_support", lineages.possibleEnds, MEMBER(support));
    for (int number = 0; auto& end : lineages.possibleEnds) {
        part(fmt::format("possible_end_{}", number++).c_str(), end.cells);
    }
    part("axes_limit_reached", lineages.limits.axes);
    part("branches_limit_reached", lineages.limits.branches);
}

/// And what those from before the quality stage lack.
void visitFaults(const auto& part, auto& lineages) {
    column<std::int32_t>(part, "cell_flagged", lineages.skeleton.places, MEMBER(flagged));
    column<std::int32_t>(part, "mixture", lineages.verdicts, MEMBER(mixture));
}

/// And those from before the user could edit the lineages.
void visitEdits(const auto& part, auto& lineages) {
    column<std::int32_t>(part, "source", lineages.skeleton.segments, MEMBER(source));
    column<std::int32_t>(part, "held_back", lineages.verdicts, MEMBER(heldBack));
    column<std::int32_t>(part, "overrules", lineages.verdicts, MEMBER(overrules));
    column<std::int32_t>(part, "cell_most_trust", lineages.skeleton.places, MEMBER(mostTrust));
    part("drawn_ends", lineages.drawnEnds);
    part("edit_notes", lineages.editNotes);
    for (int number = 0; auto& gap : lineages.gaps) {
        part(fmt::format("before_gap_{}", number).c_str(), gap.before);
        part(fmt::format("after_gap_{}", number++).c_str(), gap.after);
    }
}

void loadEdits(const Loader& part, int cells, Lineages& lineages) {
    while (part.has(fmt::format("before_gap_{}", lineages.gaps.size()).c_str())) {
        lineages.gaps.emplace_back();
    }
    visitEdits(part, lineages);
    part.require(std::ranges::max(lineages.skeleton.segments, {}, &Segment::source).source <= SegmentSource::TimePoints,
                 "source", "holds an unknown value");
    part.require(std::ranges::is_sorted(lineages.drawnEnds), "drawn_ends", "does not ascend");
    for (const auto& [before, after] : lineages.gaps) {
        part.require(!before.empty() && !after.empty(), "before_gap_0", "holds an impossible gap");
        part.requireBelow("before_gap_0", before, cells);
        part.requireBelow("after_gap_0", after, cells);
    }
}

void visitRates(const auto& part, auto& shared, auto& genes, int bins) {
    part("speeds", shared.speeds, bins);
    part("intron_rates", shared.intronRates, bins);
    auto& prior = shared.prior;
    part("prior_log_lag", prior.logLag);
    part("prior_spread", prior.spread);
    part("prior_log_ratio", prior.logRatio);
    part("prior_ratio_variance", prior.ratioVariance);
    part("prior_model_error", prior.modelError);
    part("prior_background", prior.background);
    part("prior_background_spread", prior.backgroundSpread);
    column<std::int32_t>(part, "status", genes, MEMBER(status));
    column<double>(part, "half_life", genes, MEMBER(halfLife.value));
    column<double>(part, "half_life_lo", genes, MEMBER(halfLife.low));
    column<double>(part, "half_life_hi", genes, MEMBER(halfLife.high));
    column<double>(part, "steady_ratio", genes, MEMBER(steadyRatio.value));
    column<double>(part, "steady_ratio_lo", genes, MEMBER(steadyRatio.low));
    column<double>(part, "steady_ratio_hi", genes, MEMBER(steadyRatio.high));
    column<double>(part, "background", genes, MEMBER(background));
    column<double>(part, "explained", genes, MEMBER(explained));
}

void visitFates(const auto& part, auto& fates, int cells) {
    column<std::string>(part, "names", fates.ends, MEMBER(name));
    column<double>(part, "walks", fates.ends, MEMBER(walks));
    for (int number = 0; auto& end : fates.ends) {
        part(fmt::format("tip_{}", number).c_str(), end.tip);
        part(fmt::format("branch_{}", number++).c_str(), end.branch);
    }
    if (!fates.ends.empty()) {
        part("probabilities", fates.probabilities, cells, static_cast<int>(fates.ends.size()));
    }
    part("crossing", fates.crossing);
}

bool isPositive(double value) { return value > 0 && std::isfinite(value); }
bool isNoShare(double value) { return value < 0 || value > 1; }
bool hasTrend(const LagFit& fit) { return fit.status != LagStatus::TooFewCounts && fit.status != LagStatus::Flat; }

Lineages loadLineages(const Loader& part, int cells) {
    Lineages lineages;
    visitLineages(part, lineages);
    const Skeleton& skeleton = lineages.skeleton;
    const int count = skeleton.segmentCount();
    const auto isSegment = [&](const Segment& segment) {
        return std::min({segment.from, segment.to, segment.island, segment.bins - 1}) >= 0 &&
               std::max({segment.from, segment.to, segment.island}) < 2 * count && segment.bins <= 1000 &&
               (isPositive(segment.length) || segment.length == 0);
    };
    const auto isVerdict = [](const Verdict& verdict) {
        return verdict.trust <= TrustLevel::Good && verdict.basis <= Basis::Drawn &&
               (verdict.isDirected() || !verdict.hasEvidence());
    };
    const auto isPlace = [&](Place place) {
        return place.segment >= 0 && place.segment < count && place.along >= 0 && place.along <= 1;
    };
    part.require(count > 0 && count <= 2000 && std::ranges::all_of(skeleton.segments, isSegment), "from",
                 "holds an impossible segment");
    part.require(std::ssize(lineages.verdicts) == count && std::ranges::all_of(lineages.verdicts, isVerdict), "trust",
                 "holds an impossible verdict");
    part.require(std::ssize(skeleton.places) == cells && std::ranges::all_of(skeleton.places, isPlace), "cell_segment",
                 "holds an impossible place");
    part.requireBelow("pooled_cells", lineages.binning.cells, cells);
    part.requireBelow("pooled_bins", lineages.binning.bins.values(), skeleton.firstBins().back());
    part.requireFinite("pooled_unspliced_depths", lineages.binning.unsplicedDepths);
    part.requireFinite("pooled_spliced_depths", lineages.binning.splicedDepths);
    if (part.has("support")) {
        visitSupport(part, lineages);
    } else {
        std::ranges::for_each(lineages.skeleton.segments, [](Segment& segment) { segment.support = NAN; });
    }
    part.require(std::ranges::none_of(skeleton.segments, isNoShare, &Segment::support) &&
                     std::ranges::none_of(lineages.possibleEnds, isNoShare, &PossibleEnd::support),
                 "support", "holds an impossible share");
    for (const PossibleEnd& end : lineages.possibleEnds) {
        part.require(!end.cells.empty() && std::ranges::is_sorted(end.cells), "possible_end_support",
                     "holds an impossible end");
        part.requireBelow("possible_end_support", end.cells, cells);
    }
    lineages.routes = findRoutes(lineages);
    if (part.has("cell_flagged")) {
        visitFaults(part, lineages);
    }
    if (part.has("source")) {
        loadEdits(part, cells, lineages);
    }
    if (part.has("conflicting_cells")) {
        std::vector<std::int32_t> conflicting;
        part("conflicting_cells", conflicting, 1);
        lineages.conflictingCells = conflicting[0];
    }
    return lineages;
}

Rates loadRates(const Loader& part, const Lineages& lineages, int geneCount) {
    SharedRates shared;
    std::vector<LagFit> genes;
    visitRates(part, shared, genes, lineages.skeleton.firstBins().back());
    part.require(std::ranges::all_of(shared.speeds, isPositive) && std::ranges::all_of(shared.intronRates, isPositive),
                 "speeds", "holds an impossible rate");
    part.require(std::ssize(genes) == (lineages.overallTrust() == TrustLevel::None ? 0 : geneCount) &&
                     std::ranges::all_of(genes, [](const LagFit& fit) { return fit.status <= LagStatus::Differs; }),
                 "status", "does not fit the genes");
    const auto design = std::make_shared<const TrendDesign>(lineages);
    const int size = design->spline.size();
    std::vector<float> trends;
    part("courses", trends, size * std::ranges::count_if(genes, hasTrend));
    part.requireFinite("courses", trends);
    for (auto next = trends.begin(); LagFit & fit : genes) {
        if (hasTrend(fit)) {
            fit.trend.assign(next, next + size);
            next += size;
        }
    }
    return {design, shared, Timetable(lineages, shared.speeds), std::move(genes)};
}

Fates loadFates(const Loader& part, int cells) {
    Fates fates{{}, {cells, 0}};
    visitFates(part, fates, cells);
    part.requireFinite("probabilities", fates.probabilities.values());
    for (const EndRegion& end : fates.ends) {
        part.require(!end.tip.empty() && std::ranges::is_sorted(end.tip) && std::ranges::is_sorted(end.branch), "names",
                     "holds an impossible end");
        part.requireBelow("names", end.tip, cells);
        part.requireBelow("names", end.branch, cells);
    }
    return fates;
}

} // namespace

void saveLineageResults(const Saver& results, const Analysis& analysis) {
    if (analysis.lineages) {
        const Saver lineages = results["lineages"];
        visitLineages(lineages, *analysis.lineages);
        visitSupport(lineages, *analysis.lineages);
        visitFaults(lineages, *analysis.lineages);
        visitEdits(lineages, *analysis.lineages);
        lineages("conflicting_cells", std::vector{analysis.lineages->conflictingCells});
        const Saver rates = results["rates"];
        visitRates(rates, analysis.rates->shared, analysis.rates->genes, 0);
        std::vector<float> trends;
        for (const LagFit& fit : analysis.rates->genes) {
            trends.insert(trends.end(), fit.trend.begin(), fit.trend.end());
        }
        rates("courses", trends);
    }
    visitFates(results["fates"], *analysis.fates, analysis.data().cellCount());
}

void loadLineageResults(const Loader& results, int cells, int genes, Analysis& analysis) {
    if (results.has("lineages")) {
        analysis.lineages = std::make_shared<const Lineages>(loadLineages(results["lineages"], cells));
        analysis.rates = std::make_shared<const Rates>(loadRates(results["rates"], *analysis.lineages, genes));
    }
    if (results.has("fates")) {
        analysis.fates = std::make_shared<const Fates>(loadFates(results["fates"], cells));
    }
}

} // namespace veloscope
