#pragma once

#include "core/markov/elimination.h"

#include <memory>
#include <optional>

namespace veloscope {

/// Each state without a group starts one with the free states that it most likely steps to; one that finds
/// few joins its likeliest neighbour instead. Returns the number of groups.
int groupStates(const Sparse<double>& moves, std::vector<int>& groupOf);

/// A cheap approximation to A⁻¹: Gauss-Seidel sweeps carry the solution along the flow, and the chain of
/// lumped neighbourhoods, treated likewise, carries it far. The states should come downstream first.
class Multilevel {
public:
    Multilevel(Chain chain, const Progress& progress);

    [[nodiscard]] const Chain& chain() const { return chain_; }
    /// x ≈ A⁻¹ b, linear in b.
    void apply(std::span<const double> b, std::span<double> x) const;

private:
    [[nodiscard]] std::vector<double> coarseCorrection(std::span<const double> b) const;

    Chain chain_;
    std::vector<double> inverseDiagonal_;
    int stretch_ = 0;                      ///< states are swept in stretches of this length, side by side
    std::vector<std::int64_t> firstSwept_; ///< per state, its first move into its own stretch or beyond
    std::vector<std::int64_t> firstUpper_; ///< and its first move to a later state
    std::vector<int> groupOf_;
    std::optional<Elimination> exact_; ///< of the lumped chain, once that is small
    std::unique_ptr<Multilevel> coarser_;
    int groups_ = 0;
};

} // namespace veloscope
