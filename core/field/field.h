#pragma once

#include "core/clock/clock.h"
#include "core/data/dataset.h"
#include "core/lineage/reasons.h"

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace veloscope {

/// What each option does is told once, in pipeline/settings.cpp.
struct WalkOptions {
    int components = 10;
    int neighbours = 30;
    double kappa = 4;
    double epsilon = 0; ///< 0 takes the minimum of the error curve
};

/// The evidence that u leads s. On model values it stands beside what the same statistic gives without kinetics.
struct Evidence {
    TrustLevel level = TrustLevel::None;
    double statistic = 0;
    double control = 0;
};

struct Trust {
    Evidence overall;
    std::vector<Evidence> regions;
    std::vector<std::int32_t> regionOfCell; ///< the segments, or else groups of near cells; never labels
};

/// For an analysis without lineages: what the level means and what to do about it.
std::string describe(const Evidence& evidence);

/// Each cell's place and velocity in the space where the walk lives. Neither ε nor κ changes it.
struct VelocityField {
    Matrix<float> positions;
    Matrix<float> velocities;
    std::vector<float> geneWeights; ///< per analysed gene, up to 1; 0 for those left out
    std::vector<float> certainty;   ///< per cell, from 0 (any direction) to 1
    Trust trust;
    // What every walk on this field needs, kept so that a new ε is quick. Neither need be saved: buildWalk()
    // finds them again where they are empty.
    Sparse<float> graph; ///< the cells that one step can reach, with their distances
    CellSet sources;     ///< where the flow starts
};

/// For counts.
VelocityField buildField(const PreparedCells& cells, const GeneFits& fits, const Lineages& lineages,
                         const WalkOptions& options, std::uint64_t seed, const Progress& progress);
/// For model values.
VelocityField buildField(const PreparedCells& cells, const GeneFits& fits, const Clock& clock,
                         const WalkOptions& options, std::uint64_t seed, const Progress& progress);

} // namespace veloscope
