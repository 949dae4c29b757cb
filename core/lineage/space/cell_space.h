#pragma once

// The space in which the lineages are traced: depth-free counts, along the axes in which the cells vary.

#include "core/data/dataset.h"

#include <cstdint>

namespace veloscope {

struct PreparedCells;

struct SpaceOptions {
    int genes = 2000;         ///< the most variable ones. Unlike the analysed genes they need no unspliced counts.
    int sampledCells = 30000; ///< that are cut into regions. More show rarer cell types, and take longer.
    int regionCells = 600;    ///< smaller regions show rarer cell types, and larger ones fainter differences
    int mostAxes = 128;       ///< more hold more fates, and take longer
};

struct CellSpace {
    Matrix<float> points;
    std::vector<float> weights; ///< per cell, up to 1, and lower where it is shallow and so lies less surely
    CellSet shapingCells;       ///< all but the flagged, and the few that are too shallow to be placed without bias
    double noiseVariance = 0;   ///< the most that noise alone gives an axis; 0 if it is not known
    bool limitReached = false;  ///< more axes stood out than the options allow
};

/// If the user chose a representation to take neighbours from, that is the space.
CellSpace findCellSpace(const PreparedCells& cells, const SpaceOptions& options, std::uint64_t seed,
                        const Progress& progress);

/// Shrinks each direction in which cells scatter about their lineages by more than their counts' noise, as they do in a
/// gene programme that has nothing to do with them. `scatter` is the covariance of the steps from the lineages.
void dampScatter(CellSpace& space, const Matrix<float>& scatter);

/// The same for the directions in which some groups of cells differ, although they are in one state.
void dampDifferences(CellSpace& space, std::span<const CellSet> alike);

} // namespace veloscope
