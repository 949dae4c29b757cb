#pragma once

// What a model says about the cells: velocities, trust, time, roots and ends. The lineage model and the per-gene model
// both give these types, and the walk and the views read them without asking which did.

#include "core/data/dataset.h"

#include <array>
#include <memory>
#include <string>
#include <vector>

namespace veloscope {

enum class TrustLevel : std::uint8_t { None, Weak, Good };
inline constexpr std::array trustLevels{TrustLevel::None, TrustLevel::Weak, TrustLevel::Good};

/// The word in `direction_trust`.
constexpr std::string_view trustKey(TrustLevel level) {
    return level == TrustLevel::Good ? "good" : level == TrustLevel::Weak ? "weak" : "none";
}

/// The evidence that u leads s.
struct Evidence {
    TrustLevel level = TrustLevel::None;
    double statistic = 0;
    double control = 0;   ///< what the statistic gives without kinetics, if the test has a control
    std::string reason{}; ///< for the user; a region may have none
};

struct Trust {
    Evidence overall;
    std::vector<Evidence> regions;
    std::vector<std::int32_t> regionOfCell; ///< the segments, or else groups of near cells; never labels
    /// Each region has its direction from its own evidence. Arrows are then drawn only where there is some.
    bool regional = false;
    double unbackedShare = 0; ///< of the cells, whose arrows are left out for that reason
    std::string dispute{};    ///< where the user's roots, the time points and the counts disagree

    [[nodiscard]] const Evidence& at(int cell) const { return regions[regionOfCell[cell]]; }
    [[nodiscard]] bool backsArrow(int cell) const { return !regional || at(cell).level != TrustLevel::None; }
};

/// How a cell's velocity ranks its neighbours for an arrow.
enum class ArrowRule : std::uint8_t {
    Steps,   ///< by the walk's steps, which a few neighbours straight ahead rule
    Advance, ///< by how far ahead each lies, so that all count: steadier where positions are noisy
};

/// What each option does is told once, in pipeline/settings.cpp.
struct WalkOptions {
    int components = 10;
    int neighbours = 30;
    double kappa = 4;
    double epsilon = 0; ///< 0 takes the minimum of the error curve
};

/// Each cell's place and velocity in the space where the walk lives. Neither ε nor κ changes it.
struct VelocityField {
    Matrix<float> positions;
    Matrix<float> velocities;
    std::vector<float> geneWeights; ///< per analysed gene, up to 1; 0 for those left out
    std::vector<float> certainty;   ///< per cell, from 0 (any direction) to 1
    Trust trust;
    ArrowRule arrowRule = ArrowRule::Steps;
    CellSet flagged{}; ///< those of the prepared cells. Each hangs on one sound cell, and walks all but never enter it.
    std::shared_ptr<const Sparse<float>> graph{}; ///< handed on to the FlowGraph; null in a field from a project
};

/// What every walk on one field has in common, so that a new ε is quick.
struct FlowGraph {
    std::shared_ptr<const Sparse<float>> edges; ///< to the cells that one step can reach, with their lengths
    std::vector<CellSet> components;
    std::vector<double> depths; ///< per cell, in the potential whose slopes fit the velocities best
    CellSet sources;            ///< the cells in its deep hollows. Each component has some.
};

/// One answer to "which β makes the genes' times agree?".
struct TimeScale {
    std::vector<double> sharedTime;    ///< per cell
    std::vector<double> splicingRates; ///< β per analysed gene; NaN unless its per-gene fit is ok
};

/// The shared time, which measures durations. With β, a gene's (α, 1, γ; t; velocity) become (αβ, β, γβ; t/β;
/// velocity·β).
struct Clock {
    TimeScale chosen;
    TimeScale other;                   ///< by the rescaling that was not chosen, or the first beside the lineages
    std::vector<double> geneAgreement; ///< per analysed gene: cosine of its times with the rescaled time, or NaN
    std::vector<double> pairAgreement; ///< the same cosine for a sample of gene pairs
    bool ofLineages = false;           ///< the chosen time is the lineage model's, and NaN where that has no evidence
    bool inHours = false;
    double lineageUnit = 1; ///< how much of the chosen time a unit of the lineage model's is
    std::vector<std::string> warnings{};
};

/// The cells' pseudotime, which only orders them.
struct LatentTime {
    CellSet roots;
    std::vector<double> times; ///< in [0, 1]
    std::vector<std::string> warnings{};
};

/// A terminal state: a place where the flow ends.
struct EndRegion {
    CellSet tip;    ///< its last cells
    CellSet branch; ///< all cells past the point where it parts from the next end
    /// How many end there, if one starts in each cell; 0 for an end that the user chose. Rough until findFates().
    double walks = 0;
    std::string name{};
};

/// What the user knows of the cells' order. Either may be empty.
struct Knowledge {
    CellSet roots;
    std::vector<double> times; ///< per cell, such as the day; NaN where it is not known
};

/// A part is null until its stage has run.
struct Dynamics {
    std::shared_ptr<const VelocityField> field;
    std::shared_ptr<const FlowGraph> flow;
    std::shared_ptr<const Clock> clock;
    std::shared_ptr<const LatentTime> latent;
    std::shared_ptr<const std::vector<EndRegion>> ends; ///< the user's, or else those that were found, without names
};

} // namespace veloscope
