#include "core/clock/clock.h"

#include "core/clock/rescale.h"
#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/kinetics/cell_estimates.h"

#include <algorithm>
#include <cmath>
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

} // namespace

Clock synchroniseGenes(const PreparedCells& cells, const GeneFits& fits, Rescaling rescaling,
                       const Progress& progress) {
    std::vector<int> rowOfGene;
    int rows = 0;
    for (const GeneFit& fit : fits) {
        rowOfGene.push_back(fit.ok() ? rows++ : -1);
    }
    GeneTimes times(rows, cells.data->cellCount());
    cells.moments->forEachBlock(progress, "joining the genes' clocks", [&](const MomentBlock& block, int first) {
        parallelFor(block.spliced.rows(), 1, [&](int k, int) {
            progress.throwIfCancelled();
            if (const GeneFit& fit = fits[first + k]; fit.ok()) {
                times.set(rowOfGene[first + k], cellTimes(fit, block.unspliced.row(k), block.spliced.row(k)));
            }
        });
    });

    Clock clock;
    const bool multiplicative = rescaling == Rescaling::Multiplicative;
    Rescaled chosen = rescale(times, rescaling, progress);
    clock.chosen = std::move(chosen.scale);
    clock.other = rescale(times, multiplicative ? Rescaling::Additive : Rescaling::Multiplicative, progress).scale;
    clock.geneAgreement = spreadOver(chosen.agreement, rowOfGene);
    clock.pairAgreement = agreementOfPairs(times, progress);
    for (TimeScale* scale : {&clock.chosen, &clock.other}) {
        scale->splicingRates = spreadOver(scale->splicingRates, rowOfGene);
    }
    if (!times.connected()) {
        clock.warnings.emplace_back(
            "Some genes are active only in cells where all the others are silent, so they share "
            "no clock. Analyse unrelated populations separately.");
    }
    return clock;
}

} // namespace veloscope
