#pragma once

#include "core/paper/model.h"

#include <cstdint>
#include <span>
#include <vector>

namespace veloscope {

/// T: each gene's time in each cell at β = 1. A time is one byte, in 255ths of its gene's longest, so that
/// a million cells fit in memory; that step is far below the error of any time.
class GeneTimes {
public:
    GeneTimes(int genes, int cells) : steps_(genes, cells), units_(genes), norms_(genes) {}

    /// Different genes may be set from different threads. A gene that is never set is all zero.
    void set(int gene, std::span<const float> times);

    [[nodiscard]] int genes() const { return steps_.rows(); }
    [[nodiscard]] int cells() const { return steps_.columns(); }
    [[nodiscard]] double norm(int gene) const { return norms_[gene]; }

    struct Products {
        std::vector<double> perCell; ///< T·weights
        std::vector<double> perGene; ///< TᵀT·weights
    };
    [[nodiscard]] Products times(std::span<const double> weights, const Progress& progress) const;

    [[nodiscard]] double cosine(int a, int b) const;
    /// Whether TᵀT is irreducible over the genes that are not all zero.
    [[nodiscard]] bool connected() const;

private:
    Matrix<std::uint8_t> steps_;
    std::vector<double> units_;
    std::vector<double> norms_;
};

struct Rescaled {
    TimeScale scale;
    std::vector<double> agreement; ///< per gene, the cosine of its times with the shared time; NaN if they are all zero
};

/// Multiplicative: with W = diag(1/‖T_g‖) and v the top eigenvector of WTᵀTW, 1/β ∝ Wv and t ∝ TWv.
/// Additive: β is the top eigenvector of TᵀT, and t ∝ Tβ. All-zero genes get β = NaN.
Rescaled rescale(const GeneTimes& times, Proposal proposal, const Progress& progress);

} // namespace veloscope
