#pragma once

#include "core/data/random.h"
#include "core/simulate/examples.h"

#include <functional>

namespace veloscope {

/// Expected counts at the typical depth: a row for each step of time, a column for each gene.
struct Expectations {
    Matrix<float> unspliced;
    Matrix<float> spliced;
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
