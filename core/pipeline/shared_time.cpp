#include "core/pipeline/shared_time.h"

#include "core/data/statistics.h"
#include "core/lineage/model.h"
#include "core/paper/model.h"

#include <cmath>
#include <numbers>

namespace veloscope {
namespace {

/// The β with which each of the per-gene curves has the gene's half-life. The others' go along by the typical factor.
std::vector<double> matchedSplicingRates(std::vector<double> splicingRates, const GeneFits& fits, const Rates& rates,
                                         double unit) {
    auto factors = tabulate<double>(rates.genes.size(), [&](int gene) {
        return std::numbers::ln2 / (unit * rates.genes[gene].halfLife.value * fits[gene].curve.gamma) /
               splicingRates[gene];
    });
    const double typical = median(factors);
    for (std::size_t gene = 0; gene < factors.size() && std::isfinite(typical); ++gene) {
        splicingRates[gene] *= std::isfinite(factors[gene]) ? factors[gene] : typical;
    }
    return splicingRates;
}

Clock rescaledClock(const Analysis& a, const Progress& progress) {
    const Proposal proposal =
        a.settings.rescaling == Rescaling::Additive ? Proposal::Additive : Proposal::Multiplicative;
    return rescaleGenes(*a.cells, *a.fits, proposal, true, progress);
}

/// How much of the `rescaled` time a unit of the lineages' is, in the cells that have both.
double unitBetween(std::vector<double> rescaled, const std::vector<double>& ofLineages) {
    std::ranges::transform(rescaled, ofLineages, rescaled.begin(),
                           [](double time, double other) { return std::isnan(other) ? NAN : time; });
    const auto rangeOf = [](const std::vector<double>& values) {
        return quantile(values, 0.95) - quantile(values, 0.05);
    };
    const double unit = rangeOf(rescaled) / rangeOf(ofLineages);
    return std::isnormal(unit) ? unit : 1;
}

} // namespace

Clock perGeneClock(const Analysis& analysis, const Progress& progress) {
    Clock clock = rescaledClock(analysis, progress);
    if (const Settings& s = analysis.settings;
        s.rescaling == Rescaling::Lineage || s.hours > 0 || !s.timeColumn.empty()) {
        clock.warnings.emplace_back(
            "Lineages are found only in counts, so their clock, the hours and the time points do not apply here.");
    }
    return clock;
}

Clock missingClock(const Analysis& analysis) {
    const std::vector<double> ofGenes(analysis.fits->size(), NAN);
    const TimeScale none{std::vector<double>(analysis.data().cellCount(), NAN), ofGenes};
    Clock clock{none, none, ofGenes, {}, true};
    if (analysis.settings.hours > 0) {
        clock.warnings.emplace_back("Times are not in hours, as durations are measured only from unspliced counts.");
    }
    return clock;
}

Clock lineageClock(const Analysis& analysis, const Progress& progress) {
    const Settings& s = analysis.settings;
    const Rates& rates = *analysis.rates;
    if (s.rescaling == Rescaling::Multiplicative || s.rescaling == Rescaling::Additive) {
        Clock clock = rescaledClock(analysis, progress);
        clock.lineageUnit = unitBetween(clock.chosen.sharedTime, lineageTimes(*analysis.lineages, rates, 1));
        if (s.hours > 0) {
            clock.warnings.emplace_back(
                "Times are not in hours, as only the lineages' clock can be. Set the shared time to \"auto\".");
        }
        return clock;
    }
    // The genes' own clocks only give scVelo's slots and the gene table their splicing rates.
    const Clock genes = rescaleGenes(*analysis.cells, *analysis.fits, Proposal::Multiplicative, false, progress);
    const bool inHours = s.hours > 0 && !rates.genes.empty();
    const double unit = inHours ? s.hours : 1;
    Clock clock{{lineageTimes(*analysis.lineages, rates, unit),
                 matchedSplicingRates(genes.chosen.splicingRates, *analysis.fits, rates, unit)},
                genes.chosen,
                genes.geneAgreement,
                genes.pairAgreement,
                true,
                inHours,
                unit};
    if (s.hours > 0 && !inHours) {
        clock.warnings.emplace_back("Times are not in hours, as no lineage has evidence of its direction.");
    }
    return clock;
}

} // namespace veloscope
