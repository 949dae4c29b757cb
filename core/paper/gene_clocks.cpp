#include "core/paper/model.h"

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/paper/genes/cell_estimates.h"
#include "core/paper/rescale.h"

#include <cmath>

namespace veloscope {
namespace {

/// From a value for each fitted gene to one for each analysed gene.
std::vector<double> spreadOver(const std::vector<double>& values, const std::vector<int>& rowOfGene) {
    return mapped<double>(rowOfGene, [&](int row) { return row < 0 ? NAN : values[row]; });
}

std::vector<double> agreementOfPairs(const GeneTimes& times, const Progress& progress) {
    constexpr int pairs = 1000;
    std::vector<double> cosines(times.genes() > 1 ? pairs : 0);
    parallelEach(static_cast<int>(cosines.size()), 1, progress, [&](int pair) {
        Random random(0, pair);
        const int first = random.below(times.genes());
        cosines[pair] = times.cosine(first, (first + 1 + random.below(times.genes() - 1)) % times.genes());
    });
    std::erase_if(cosines, [](double cosine) { return std::isnan(cosine); });
    return cosines;
}

} // namespace

Clock rescaleGenes(const PreparedCells& cells, const GeneFits& fits, Proposal proposal, bool whole,
                   const Progress& progress) {
    std::vector<int> rowOfGene;
    int rows = 0;
    for (const GeneFit& fit : fits) {
        rowOfGene.push_back(fit.ok() ? rows++ : -1);
    }
    if (rows == 0) {
        const TimeScale none{std::vector<double>(cells.data->cellCount(), NAN), std::vector<double>(fits.size(), NAN)};
        return {none, none, none.splicingRates, {}};
    }
    const CellSet timed = whole ? cells.soundCells() : cells.moments->sampledCells();
    GeneTimes times(rows, static_cast<int>(timed.size()));
    const auto timeBlock = [&](const MomentBlock& block, int first) {
        parallelEach(block.spliced.rows(), 1, progress, [&](int k) {
            if (const GeneFit& fit = fits[first + k]; fit.ok()) {
                const auto own = cellTimes(fit, block.unspliced.row(k), block.spliced.row(k));
                times.set(rowOfGene[first + k], own.size() == timed.size() ? own : pick(own, timed));
            }
        });
    };
    std::invoke(whole ? &Moments::forEachBlock : &Moments::forEachSampledBlock, *cells.moments, progress,
                "joining the genes' clocks", timeBlock);

    const auto spread = [&](const TimeScale& scale) {
        TimeScale all{std::vector<double>(cells.data->cellCount(), NAN), spreadOver(scale.splicingRates, rowOfGene)};
        for (std::size_t k = 0; k < timed.size(); ++k) {
            all.sharedTime[timed[k]] = scale.sharedTime[k];
        }
        return all;
    };
    const Rescaled chosen = rescale(times, proposal, progress);
    const Proposal other = proposal == Proposal::Additive ? Proposal::Multiplicative : Proposal::Additive;
    Clock clock{spread(chosen.scale), whole ? spread(rescale(times, other, progress).scale) : TimeScale(),
                spreadOver(chosen.agreement, rowOfGene), agreementOfPairs(times, progress)};
    if (!times.connected()) {
        clock.warnings.emplace_back(
            "Some genes are active only in cells where all the others are silent, so they share "
            "no clock. Analyse unrelated populations separately.");
    }
    return clock;
}

} // namespace veloscope
