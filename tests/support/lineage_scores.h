#pragma once

// The lineages, their rates and the fates against the truth of a simulated tissue, for tests and benchmarks alike.

#include "core/lineage/rates/rates.h"
#include "core/pipeline/analysis.h"
#include "core/simulate/tissue.h"

namespace veloscope::test {

/// Only the cells, the lineages and, if asked, their rates: most scores need no more.
Analysis lineagesOf(Dataset data, bool withRates = false);
/// Every stage but the layout.
Analysis wholeAnalysis(Dataset data, const std::function<void(Settings&)>& change = {});

Dataset withOneLayer(Dataset data);
/// The names of a true population's cells, between two shares of them in the order of their true time.
std::vector<std::string> trueStretch(const Dataset& data, std::string_view population, double from, double to);

const Column& trueColumn(const Analysis& analysis, std::string_view name);
/// The share of a true population's cells whose segments have some trust.
double trustedShare(const Analysis& analysis, std::string_view population);
int cycleCount(const Lineages& lineages);
/// The length of the mean of e^(iΔ) over the truly cycling cells.
double phaseAgreement(const Analysis& analysis);

struct RateScores {
    // The shares of 95% intervals that hold the truth, up to one factor for all genes.
    double halfLives = 0;
    double steadyRatios = 0;
    double bands = 0;   ///< of u and s, at the middle cell of each bin
    int narrow = 0;     ///< genes whose half-life has hi/lo under 4
    double pearson = 0; ///< of their ln half-life with the truth
    double clock = 0;   ///< Pearson with the true time; on a cycle, from where each starts
};

RateScores rateScores(std::string_view example, const SimulationOptions& options);

/// The share of the 95% bands of trends from one layer that hold the truth, when the start is given.
double oneLayerBandCoverage(std::string_view example, const SimulationOptions& options);

struct FateScores {
    double worstShare = 0; ///< the largest gap between the roots' chance of a fate and its share of the cells
    double ownFate = 0;    ///< the share of the later half of each fate's cells that give it the most
    double trueFlux = 0;   ///< the share of all flux that is between clusters that truly follow each other
};

/// For a trunk with fates. Ends are matched to them by name.
FateScores fateScores(const Analysis& analysis);

} // namespace veloscope::test
