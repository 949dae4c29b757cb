#pragma once

#include "core/pipeline/analysis.h"

#include <string>
#include <vector>

namespace veloscope {

struct LagFit;

// Results under the names that both the tables and the project file give them.

/// Of the lineage model where it has them, else of the per-gene model.
struct GeneRates {
    Interval halfLife; ///< in the unit of the shared time
    Interval steadyRatio;
    Interval gammaOverBeta;
    Interval alphaOverBeta;
    Interval switchTime;
};

/// That of an analysed gene, or null unless the analysis has half-lives.
const LagFit* lagOf(const Analysis& analysis, int gene);
std::int64_t countHalfLives(const Analysis& analysis);

GeneRates ratesOf(const Analysis& analysis, const GeneFit& fit, const LagFit* lag);
/// By its place among the analysed genes.
GeneRates ratesOf(const Analysis& analysis, int gene);

/// A row for each analysed gene: status, stage, and the rates with their intervals.
std::vector<Column> geneResultColumns(const Analysis& analysis);

Column booleanColumn(std::string name, const std::vector<bool>& values);

/// "umap" for "X_umap": what Scanpy and scVelo call the basis.
std::string basisOf(const Embedding& embedding);

} // namespace veloscope
