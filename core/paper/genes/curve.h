#pragma once

#include "core/data/estimates.h"
#include <cstdint>

namespace veloscope {

/// `Auto` is only an option: a fit has one of the other three.
enum class Stage : std::uint8_t { Auto, On, Off, Switch };

/// Solves du/dt = α − βu, ds/dt = βu − γs for a time τ from `start`. Smooth through γ = β.
Abundance advance(Abundance start, double alpha, double beta, double gamma, double tau);

/// One gene's path at β = 1, for times from 0 to `duration`. On: from (0, 0) at constant α. Off: from the
/// steady state with α = 0. Switch: on until `switchTime`, then off.
struct Curve {
    Stage stage = Stage::On;
    double alpha = 1;      ///< α/β
    double gamma = 1;      ///< γ/β
    double scale = 1;      ///< observed u per modelled u: introns are not counted as exons are
    double switchTime = 0; ///< Switch only
    double duration = 1;
    /// The share of α that goes on while the gene is off. The path then runs between two steady states.
    double basal = 0;

    /// On the observed scale.
    [[nodiscard]] Abundance at(double time) const;
    /// Observed u/s at the steady state.
    [[nodiscard]] double steadyRatio() const { return scale * gamma; }
    /// ds/dt of an observed point.
    [[nodiscard]] double velocity(Abundance point) const { return point.unspliced / scale - gamma * point.spliced; }
};

} // namespace veloscope
