#pragma once

#include "core/dynamics/estimator.h"

namespace veloscope {

/// projectCells() on counts, without smoothing any gene. A cell's position and velocities are sums over genes of
/// f(ū, s̄), where the bars are means over its neighbours. Each neighbour's share is taken along the tangent of f at
/// the sampled cell nearest to it. That is linear in its counts, so they are read once, and only the sums are smoothed.
std::vector<Matrix<float>> projectAlongTangents(const PreparedCells& cells, const GeneSample& sample,
                                                std::span<const VelocityEstimator> estimators, Matrix<float>& positions,
                                                const Progress& progress);

} // namespace veloscope
