#include "core/clock/clock.h"

#include "core/clock/rescale.h"
#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/kinetics/cell_estimates.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace veloscope {
namespace {

/// From a value for each fitted gene to one for each analysed gene.
std::vector<double> spreadOver(const std::vector<double>& values, const std::vector<int>& rowOfGene) {
    std::vector<double> spread(rowOfGene.size());
    std::ranges::transform(rowOfGene, spread.begin(), [&](int row) { return row < 0 ? NAN : values[row]; });
    return spread;
}

std::vector<double> agreementOfPairs(const GeneTimes& times, const Progress& progress) {
    constexpr int pairs = 1000;
    std::vector<double> cosines(times.genes() > 1 ? pairs : 0);
    parallelFor(static_cast<int>(cosines.size()), 1, [&](int pair, int) {
        progress.throwIfCancelled();
        Random random(0, pair);
        const int first = random.below(times.genes());
        cosines[pair] = times.cosine(first, (first + 1 + random.below(times.genes() - 1)) % times.genes());
    });
    std::erase_if(cosines, [](double cosine) { return std::isnan(cosine); });
    return cosines;
}

/// The β with which each of the paper's curves has the gene's half-life. The others' go along by the typical factor.
void matchSplicingRates(std::vector<double>& splicingRates, const GeneFits& fits, const Rates& rates, double unit) {
    std::vector<double> factors(rates.genes.size());
    for (std::size_t gene = 0; gene < factors.size(); ++gene) {
        factors[gene] = std::numbers::ln2 / (unit * rates.genes[gene].halfLife.value * fits[gene].curve.gamma) /
                        splicingRates[gene];
    }
    const double typical = median(factors);
    for (std::size_t gene = 0; gene < factors.size() && std::isfinite(typical); ++gene) {
        splicingRates[gene] *= std::isfinite(factors[gene]) ? factors[gene] : typical;
    }
}

} // namespace

Clock synchroniseGenes(const PreparedCells& cells, const GeneFits& fits, Rescaling rescaling,
                       const Progress& progress) {
    std::vector<int> rowOfGene;
    int rows = 0;
    for (const GeneFit& fit : fits) {
        rowOfGene.push_back(fit.ok() ? rows++ : -1);
    }
    if (rows == 0) {
        const TimeScale none{std::vector<double>(cells.data->cellCount(), NAN), std::vector<double>(fits.size(), NAN)};
        Clock clock;
        clock.chosen = clock.other = none;
        clock.geneAgreement = none.splicingRates;
        return clock;
    }
    const bool sampled = rescaling == Rescaling::Auto || rescaling == Rescaling::Lineage;
    const CellSet timed = sampled ? cells.moments->sampledCells() : allIndices(cells.data->cellCount());
    GeneTimes times(rows, static_cast<int>(timed.size()));
    const auto timeBlock = [&](const MomentBlock& block, int first) {
        parallelFor(block.spliced.rows(), 1, [&](int k, int) {
            progress.throwIfCancelled();
            if (const GeneFit& fit = fits[first + k]; fit.ok()) {
                times.set(rowOfGene[first + k], cellTimes(fit, block.unspliced.row(k), block.spliced.row(k)));
            }
        });
    };
    std::invoke(sampled ? &Moments::forEachSampledBlock : &Moments::forEachBlock, *cells.moments, progress,
                "joining the genes' clocks", timeBlock);

    Clock clock;
    const bool multiplicative = rescaling != Rescaling::Additive;
    Rescaled chosen = rescale(times, multiplicative ? Rescaling::Multiplicative : rescaling, progress);
    clock.chosen = std::move(chosen.scale);
    clock.other = rescale(times, multiplicative ? Rescaling::Additive : Rescaling::Multiplicative, progress).scale;
    clock.geneAgreement = spreadOver(chosen.agreement, rowOfGene);
    clock.pairAgreement = agreementOfPairs(times, progress);
    for (TimeScale* scale : {&clock.chosen, &clock.other}) {
        scale->splicingRates = spreadOver(scale->splicingRates, rowOfGene);
        const std::vector<double> ofTimed =
            std::exchange(scale->sharedTime, std::vector<double>(cells.data->cellCount(), NAN));
        for (std::size_t k = 0; k < timed.size(); ++k) {
            scale->sharedTime[timed[k]] = ofTimed[k];
        }
    }
    if (!times.connected()) {
        clock.warnings.emplace_back(
            "Some genes are active only in cells where all the others are silent, so they share "
            "no clock. Analyse unrelated populations separately.");
    }
    return clock;
}

Clock withLineages(Clock clock, const GeneFits& fits, const Lineages& lineages, const Rates& rates, Rescaling rescaling,
                   double hours) {
    const Timetable timetable(lineages, rates.shared.speeds);
    std::vector<double> times(lineages.skeleton.places.size());
    std::ranges::transform(lineages.skeleton.places, times.begin(), [&](Place place) {
        return lineages.verdicts[place.segment].hasEvidence() ? timetable.at(place) : NAN;
    });
    clock.ofLineages = rescaling == Rescaling::Auto || rescaling == Rescaling::Lineage;
    clock.inHours = clock.ofLineages && hours > 0 && !rates.genes.empty();
    if (!clock.ofLineages) {
        std::vector<double> paper = clock.chosen.sharedTime;
        std::ranges::transform(paper, times, paper.begin(),
                               [](double time, double other) { return std::isnan(other) ? NAN : time; });
        const auto rangeOf = [](const std::vector<double>& values) {
            return quantile(values, 0.95) - quantile(values, 0.05);
        };
        const double unit = rangeOf(paper) / rangeOf(times);
        clock.lineageUnit = std::isnormal(unit) ? unit : 1;
    } else {
        clock.lineageUnit = clock.inHours ? hours : 1;
        clock.other = clock.chosen;
        clock.warnings.clear();
        std::ranges::transform(times, clock.chosen.sharedTime.begin(),
                               [&](double time) { return time * clock.lineageUnit; });
        matchSplicingRates(clock.chosen.splicingRates, fits, rates, clock.lineageUnit);
    }
    if (hours > 0 && !clock.inHours) {
        clock.warnings.emplace_back(
            clock.ofLineages
                ? "Times are not in hours, as no lineage has evidence of its direction."
                : "Times are not in hours, as only the lineages' clock can be. Set the shared time to \"auto\".");
    }
    return clock;
}

} // namespace veloscope
