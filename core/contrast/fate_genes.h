#pragma once

#include "core/pipeline/analysis.h"

namespace veloscope {

struct FateGene {
    int gene = -1; ///< place in the Dataset
    double correlation = 0;
    double qValue = 1;
};

/// For each end, the expressed genes by their correlation with its probability, the highest first. Only cells at and
/// after the point where the fates part count; with a single end, latent time stands in for its probability.
std::vector<std::vector<FateGene>> fateGenes(const Analysis& analysis, const Progress& progress);

/// Benjamini and Hochberg's.
std::vector<double> qValues(std::span<const double> pValues);

} // namespace veloscope
