#pragma once

#include "core/data/progress.h"
#include "core/kinetics/gene_fit.h"
#include "core/preprocess/prepare.h"

#include <cstdint>
#include <string>
#include <vector>

namespace veloscope {

enum class Rescaling : std::uint8_t { Multiplicative, Additive };

/// One answer to "which β makes the genes' times agree?". The unit of time is arbitrary.
struct TimeScale {
    std::vector<double> sharedTime;    ///< per cell
    std::vector<double> splicingRates; ///< β per analysed gene, geometric mean 1; NaN unless its fit is ok
};

/// With β, a gene's (α, 1, γ; t; velocity) become (αβ, β, γβ; t/β; velocity·β).
struct Clock {
    TimeScale chosen;
    TimeScale other;                   ///< by the proposal that was not chosen
    std::vector<double> geneAgreement; ///< per analysed gene: cosine of its times with the shared time, or NaN
    std::vector<double> pairAgreement; ///< the same cosine for a sample of gene pairs
    std::vector<std::string> warnings;
};

Clock synchroniseGenes(const PreparedCells& cells, const GeneFits& fits, Rescaling rescaling, const Progress& progress);

} // namespace veloscope
