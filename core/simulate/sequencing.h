#pragma once

#include "core/data/random.h"
#include "core/simulate/examples.h"

#include <functional>

namespace veloscope {

/// The standard deviation of the logarithm of a cell's depth. Droplet experiments have 0.35 to 0.7.
inline constexpr double depthSpread = 0.5;

/// A gene of a programme that has nothing to do with the lineages, such as stress or metabolism. Each cell has its own
/// strength of each programme, which acts on both layers alike.
struct SideGene {
    int gene = 0;
    int programme = 0;
    float loading = 0; ///< the standard deviation that it gives to the logarithm of the gene's level
};

std::vector<SideGene> drawSideGenes(const SimulationOptions& options);

/// Expected counts at the typical depth: a row for each step of time, a column for each gene.
struct Expectations {
    Matrix<float> unspliced;
    Matrix<float> spliced;
    std::vector<SideGene> sideGenes{};
};

struct SequencedCell {
    double step = 0; ///< a fractional row of the expectations, before the last
    float unsplicedDepth = 1;
    float splicedDepth = 1;
};

/// Both layers as negative binomial counts. `drawCell` is called once for each cell, from several threads.
Dataset sequenceCells(const Expectations& expected, const SimulationOptions& options,
                      const std::function<SequencedCell(int cell, Random& random)>& drawCell, const Progress& progress);

} // namespace veloscope
