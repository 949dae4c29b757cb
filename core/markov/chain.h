#pragma once

#include "core/data/matrix.h"

#include <span>
#include <vector>

namespace veloscope {

/// A walk that ends: the matrix A = I − Q of the hitting equations, kept as
///
///     (A x)_i = leak_i · x_i + Σ_j move_ij · (x_i − x_j).
///
/// The chance of leaving a trap can be far below the rounding error of 1 − Σ_j q_ij, so it is never
/// computed that way.
struct Chain {
    Sparse<double> moves;      ///< to the other states; nothing on the diagonal
    std::vector<double> leaks; ///< the chance of ending, from each state

    [[nodiscard]] int size() const { return moves.rows; }
};

/// The walk on `cells` alone: state k is cells[k], and a step to any other cell ends it.
Chain chainOn(const Sparse<double>& transitions, std::span<const int> cells, const Progress& progress);

/// The same with a move of 1 along every edge, whatever its value.
Chain laplacianOf(const Sparse<float>& graph, std::span<const int> cells, const Progress& progress);

/// The same chain, also ended at `rate` per step wherever it is.
Chain withLeak(Chain chain, double rate);

/// Adds up the states that share a number in `groupOf`.
Chain lumped(const Chain& chain, std::span<const int> groupOf, int groups, const Progress& progress);

/// result = A x.
void applyChain(const Chain& chain, std::span<const double> x, std::span<double> result);

/// The chance of stepping from each of `cells` straight into the marked set.
std::vector<double> stepsInto(const Sparse<double>& transitions, std::span<const int> cells,
                              std::span<const char> marked);

} // namespace veloscope
