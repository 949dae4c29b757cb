#pragma once

#include "core/paper/genes/gene_model.h"
#include "core/preprocess/dependence.h"

#include <vector>

namespace veloscope {

struct StageFit {
    GeneModel model;
    Parameters parameters{};
    /// Its penalised likelihood's distance behind the best, in standard errors of that difference.
    double lag = 0;
    /// Its GeneModel::curveLogs less the best's, when the two were last fitted to the same bins.
    std::array<double, curveParameters> disagreement{};
};

struct StageFits {
    std::vector<StageFit> ranked; ///< the best first
    Bins bins;                    ///< what the best was last fitted to
    int nodesPerPhase = 0;
};

/// The marginal fit of the wanted stage, or for Stage::Auto of each. All start on a coarse grid. The best
/// is then refitted with bins `binWidth` standard deviations wide, and again while that shows less noise.
StageFits fitStages(const GeneValues& values, const Dependence& dependence, Stage wanted, double binWidth);

} // namespace veloscope
