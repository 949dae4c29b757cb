#pragma once

#include "core/dynamics/gene_sample.h"
#include "core/paper/model.h"

#include <array>

namespace veloscope {

/// Genes take turns: a fold's genes are tested against the direction that the other fold gives.
inline constexpr int geneFolds = 2;
constexpr int foldOfGene(int gene) { return gene % geneFolds; }

/// For model values. Where a gene's s is about to rise, its u is high for its s. The statistic is the partial
/// correlation of u with the change of s along the flow, given s, averaged over genes, fitted or not. The flow comes
/// from other genes' velocities, so a gene cannot vouch for itself, and the level from how far the mean stands above
/// that of the same cells with their kinetics destroyed.
///
/// `foldVelocities` are those of the sampled cells from each fold's genes; `positions` are of all cells.
Trust assessTrust(const GeneSample& sample, const std::array<Matrix<float>, geneFolds>& foldVelocities,
                  const Matrix<float>& positions, std::uint64_t seed, const Progress& progress);

} // namespace veloscope
