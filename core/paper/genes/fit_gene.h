#pragma once

#include "core/paper/genes/gene_fit.h"
#include "core/preprocess/dependence.h"

#include <span>

namespace veloscope {

/// Fits one gene's (u, s): as counts if the cells are smoothed, else as the paper's values. `binWidth` is
/// in standard deviations of the noise, at most. The caller sets GeneFit::gene.
GeneFit fitValues(std::span<const float> unspliced, std::span<const float> spliced, const Dependence& dependence,
                  const FitOptions& options, double binWidth = 0.5);

} // namespace veloscope
