#pragma once

// Counts that share none of the per-gene fit's assumptions: transcription changes smoothly and at any time, each gene
// has its own rate of intron counting and its own background, and each cell its own depth in either layer.

#include "core/simulate/sequencing.h"

#include <string>

namespace veloscope {

/// A population of the simulated tissue.
struct Population {
    enum class Kind : std::uint8_t {
        Moving,
        Cycling,
        Resting,  ///< one steady state, with steady ratios of its own
        Continuum ///< a range of steady states, whose ratios drift
    };

    std::string name;
    Kind kind = Kind::Moving;
    double share = 1; ///< of the cells, in proportion to the others'
    double hours = 24;
    int parent = -1; ///< an earlier population at whose end this one starts
    int twin = -1;   ///< an earlier one, as long, that this one comes to equal by its end
};

enum class Transcription : std::uint8_t { Ramps, Accelerating, Fading };

struct TissuePlan {
    std::vector<Population> populations;
    Transcription transcription = Transcription::Ramps;
    bool piled = false;          ///< most cells are near the first or the last hour of their population
    double changingGenes = 0.45; ///< the share of the genes that switch on or off in each population
};

/// How one animal or library departs from the tissue of its seed.
struct Individual {
    /// Factors on the half-life, at the same transcription, and on the counts of either layer.
    struct Gene {
        double halfLife = 1;
        double unspliced = 1;
        double spliced = 1;
    };

    std::uint64_t seed = 0;    ///< of its cells
    std::vector<Gene> genes{}; ///< for all genes or none
};

struct Tissue {
    /// The truth is in true_time (hours; NaN at rest), true_phase and true_branch for cells, and in true_beta,
    /// true_gamma, true_half_life and true_steady_ratio for genes.
    Dataset data;
    Expectations expected;
    std::vector<double> stepOfCell;
};

/// `options` must have its cells and genes set. Names are left to the caller.
Tissue simulateTissue(const TissuePlan& plan, const SimulationOptions& options, const Progress& progress,
                      const Individual& individual = {});

/// The plan of an example. The seed chooses how many types "resting" has. Throws an Error for another name.
TissuePlan tissuePlan(std::string_view example, std::uint64_t seed);

} // namespace veloscope
