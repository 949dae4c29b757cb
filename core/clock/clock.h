#pragma once

#include "core/data/progress.h"
#include "core/kinetics/gene_fit.h"
#include "core/lineage/rates/rates.h"
#include "core/preprocess/prepare.h"

#include <cstdint>
#include <string>
#include <vector>

namespace veloscope {

enum class Rescaling : std::uint8_t { Multiplicative, Additive, Auto, Lineage };

/// One answer to "which β makes the genes' times agree?". The unit of time is arbitrary.
struct TimeScale {
    std::vector<double> sharedTime;    ///< per cell
    std::vector<double> splicingRates; ///< β per analysed gene; NaN unless its fit is ok
};

/// With β, a gene's (α, 1, γ; t; velocity) become (αβ, β, γβ; t/β; velocity·β).
struct Clock {
    TimeScale chosen;
    TimeScale other;                   ///< by the proposal that was not chosen, or the first beside the lineages
    std::vector<double> geneAgreement; ///< per analysed gene: cosine of its times with the shared time, or NaN
    std::vector<double> pairAgreement; ///< the same cosine for a sample of gene pairs
    bool ofLineages = false;           ///< the chosen time is the lineage model's, and NaN where that has no evidence
    bool inHours = false;
    double lineageUnit = 1; ///< how much of the chosen time a unit of the lineage model's is
    std::vector<std::string> warnings;
};

/// By the paper's second proposal for Additive, else by its first. The geometric mean of β is 1. Where the lineages'
/// clock will take its place, only the moments' sampled cells get a time.
Clock synchroniseGenes(const PreparedCells& cells, const GeneFits& fits, Rescaling rescaling, const Progress& progress);

/// Relates the paper's clock to the lineages', and puts theirs in its place unless `rescaling` is one of the paper's.
/// `hours`, unless 0, is how long Timetable::reference() lasts.
Clock withLineages(Clock clock, const GeneFits& fits, const Lineages& lineages, const Rates& rates, Rescaling rescaling,
                   double hours);

} // namespace veloscope
