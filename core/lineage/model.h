#pragma once

// The lineage model, which is for counts: from its graph, directions and rates to the cells' dynamics.

#include "core/dynamics/estimator.h"
#include "core/dynamics/latent_time.h"
#include "core/lineage/rates/rates.h"

namespace veloscope {

/// The lineages' own velocity, and what single cells add to it. `steadyStates` are each gene's line through the origin;
/// where it is empty they are taken from the cells in which the gene is highest. With one layer there is only the
/// direction that the user gave the lineages.
VelocityField lineageField(const PreparedCells& cells, const Lineages& lineages, std::vector<RateLine> steadyStates,
                           const WalkOptions& options, std::uint64_t seed, const Progress& progress);

struct CellHeading {
    int segment = -1; ///< none for an unplaced cell
    float doubt = 0;  ///< 1 if another segment is as likely
};

/// Each cell's segment or, near a fork, the branch that its unspliced counts show it to be bound for.
std::vector<CellHeading> headingsOf(const PreparedCells& cells, const Lineages& lineages, const Progress& progress);

/// The steps that the walk may take: to neighbours, and across the gaps that the user's lineages jump.
Graph lineageSteps(const PreparedCells& cells, const Lineages& lineages, int neighbours, const Matrix<float>& positions,
                   const Progress& progress);

/// Makes it unlikely that a walk turns back at a fork, or steps between branches that have parted. The walk's own space
/// holds only the leading components, in which late branches can lie side by side.
void keepToLineages(Sparse<double>& transitions, const Lineages& lineages, std::span<const CellHeading> headings);

/// Each cell's time, where the model's unit lasts `unit`; NaN where its segment has no evidence.
std::vector<double> lineageTimes(const Lineages& lineages, const Rates& rates, double unit);

/// Where no segment has a direction, the cells are still timed if they `haveVelocities` of their own.
std::vector<Island> lineageIslands(const Lineages& lineages, const Rates& rates, bool haveVelocities);

/// Where the directed segments end, and the open branches off them that keep their walks. They have no names, and the
/// largest comes first.
std::vector<EndRegion> lineageEnds(const Lineages& lineages, const Dynamics& dynamics, Kernel kernel,
                                   const Progress& progress);

} // namespace veloscope
