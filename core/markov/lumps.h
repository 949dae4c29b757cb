#pragma once

#include "core/markov/chain.h"

#include <cstdint>
#include <optional>

namespace veloscope {

/// Beyond so many steps, a small change in a sweep no longer proves a small error.
inline constexpr double longestTrustedWalk = 1e4;

enum class Absorbs : std::uint8_t { No, Target, Other };

/// Of one state: the chance h of the target, h times the mean steps to it, and the mean steps to any absorbing state.
struct Absorption {
    double chance = 0;
    double weightedSteps = 0;
    double steps = 0;
    double unused = 0; ///< four numbers fill a vector register
};

/// A chain without leaks, with so few lumps of neighbouring states that they can be solved at once. Sweeps along the
/// flow carry their answer to the states. Nothing is built anew for another set of absorbing states.
class LumpedChain {
public:
    /// The states should come downstream first.
    LumpedChain(Chain chain, const Progress& progress);

    [[nodiscard]] const Sparse<double>& moves() const { return chain_.moves; }

    /// After one sweep, or a few where they are cheap.
    [[nodiscard]] std::vector<Absorption> estimate(std::span<const Absorbs> roles, const Progress& progress) const;
    /// To about six digits where the chance is not tiny. Nothing if the sweeps settle slowly, as in a trap or without
    /// a flow. Every state that does not absorb must have a way to one that does.
    [[nodiscard]] std::optional<std::vector<Absorption>> solve(std::span<const Absorbs> roles,
                                                               const Progress& progress) const;

private:
    class Iteration;

    Chain chain_;
    std::vector<int> lumpOf_;
    std::vector<double> sizes_;
    Chain lumps_;
    Matrix<double> unswept_; ///< between lumps, the moves for which a sweep takes an old value
};

} // namespace veloscope
