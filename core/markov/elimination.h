#pragma once

#include "core/data/progress.h"
#include "core/markov/chain.h"

#include <cstdint>
#include <span>
#include <vector>

namespace veloscope {

/// Gaussian elimination without a subtraction (Grassmann, Taksar and Heyman): each pivot is the sum of the
/// ways out of its state. For b ≥ 0 every entry of the solution is then right to rounding, however tiny it is
/// and however ill conditioned the chain. A general sparse LU loses both.
class Elimination {
public:
    /// Only orders the states, so that the factors fit in a narrow envelope.
    Elimination(const Chain& chain, const Progress& progress);

    /// The multiplications that factorise() will take, roughly.
    [[nodiscard]] double work() const { return work_; }
    void factorise(const Chain& chain, const Progress& progress);
    /// x of A x = b.
    [[nodiscard]] std::vector<double> solve(std::span<const double> b) const;

private:
    /// Where row i of L, and column i of U, keep their entry j; first_[i] ≤ j < i.
    [[nodiscard]] std::int64_t at(int i, int j) const { return starts_[i] + j - first_[i]; }

    std::vector<int> order_;
    std::vector<int> place_;
    std::vector<int> first_;
    std::vector<std::int64_t> starts_;
    std::vector<double> lower_;
    std::vector<double> upper_;
    std::vector<double> pivots_;
    double work_ = 0;
};

} // namespace veloscope
