#pragma once

#include "core/paper/genes/gene_fit.h"

#include <span>
#include <vector>

namespace veloscope {

// For a gene with a curve, from its (u, s) in each cell. Times and velocities are at β = 1.

/// Where on the curve each cell is: the posterior mean, or the nearest point for a projection fit.
std::vector<float> cellTimes(const GeneFit& fit, std::span<const float> unspliced, std::span<const float> spliced);

/// ds/dt of each cell.
std::vector<float> cellVelocities(const GeneFit& fit, std::span<const float> unspliced, std::span<const float> spliced);

/// The standard error of each velocity, from the rates' covariance and the cell's own noise. The 95%
/// interval is the velocity ± 1.96 of these.
std::vector<float> cellVelocityErrors(const GeneFit& fit, std::span<const float> unspliced,
                                      std::span<const float> spliced);

} // namespace veloscope
