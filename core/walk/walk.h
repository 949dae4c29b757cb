#pragma once

#include "core/dynamics/dynamics.h"

#include <memory>

namespace veloscope {

struct EndChances;
struct Kernel;

struct Walk {
    double epsilon = 0;         ///< the one in use
    Sparse<double> transitions; ///< T_fwd: no row is empty, and each sums to 1
    std::shared_ptr<const LatentTime> latent;
    /// What balancing the forks has learnt, which spares findFates() the same work. It is not saved.
    std::shared_ptr<const EndChances> known{};
};

/// The paper's walk, whose odds at a branch point follow from the angles of the branches.
Walk plainWalk(const Dynamics& dynamics, const Kernel& kernel, const Progress& progress);

/// Those angles say nothing about how many cells take each branch. The sample does, if it is a fair snapshot: where 40%
/// of the cells are bound for one end, a root should have a 40% chance of it.
///
/// So a step to j is weighted by Σ w_k h_k(j), with h_k the chance of end k. This is Doob's transform: the chances
/// become w_k h_k / Σ w h, and the walks that arrive at a given end are the same as before.
Walk balancedWalk(Walk walk, std::vector<EndRegion> ends, const Progress& progress, const CellSet& flagged = {});

} // namespace veloscope
