#pragma once

#include "core/kinetics/dependence.h"
#include "core/kinetics/gene_model.h"

#include <vector>

namespace veloscope {

/// One stage, fitted roughly.
struct StageFit {
    GeneModel model;
    Parameters parameters{};
    /// Its penalised likelihood's distance behind the best, in standard errors of that difference.
    double lag = 0;
};

/// Fits the wanted stage, or for Stage::Auto each, on a coarse grid. The best comes first.
std::vector<StageFit> compareStages(const GeneValues& values, const Dependence& dependence, Stage wanted);

} // namespace veloscope
