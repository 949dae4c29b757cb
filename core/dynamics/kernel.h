#pragma once

#include "core/dynamics/dynamics.h"
#include "core/markov/graph.h"

namespace veloscope {

/// A vector of 0 stays so.
void scaleToUnit(std::span<float> vector);
/// 0 if either vector is 0.
float cosineOf(std::span<const float> a, std::span<const float> b);

/// cos∠(x_j − x_i, v_i) for each edge i → j, in the graph's order; 0 where either vector is 0.
/// Defined for float and double.
template <class T>
std::vector<float> edgeCosines(const Sparse<T>& graph, const Matrix<float>& positions, const Matrix<float>& velocities,
                               const Progress& progress);

/// The Gaussian-cosine walk: p_ij ∝ exp(−‖x_j − x_i‖²/ε + κ·cos_ij). A negative κ reverses the velocities.
/// Every cell must have an edge.
Sparse<double> gaussianCosineWalk(const Graph& graph, std::span<const float> cosines, double epsilon, double kappa,
                                  const Progress& progress, const CellSet& flagged = {});

struct Kernel {
    double epsilon = 0;
    double kappa = 0;
};

/// The same walk on a field and its graph.
Sparse<double> gaussianCosineWalk(const Dynamics& dynamics, Kernel kernel, const Progress& progress);

/// m of the limit (P − I)/√ε → m·v̂·∇, in `dimension` dimensions.
double driftConstant(double dimension, double kappa);

/// For each cell, the direction of those of its edges that lean more than its others, averaged once over the
/// neighbours. Rows have length 1, or 0.
Matrix<float> leaningDirections(const Graph& graph, const Matrix<float>& positions, std::span<const float> leanings,
                                const Progress& progress);

/// The same for the part of each velocity that lies along the cells.
Matrix<float> tangentDirections(const Graph& graph, const Matrix<float>& positions, const Matrix<float>& velocities,
                                const Progress& progress);

} // namespace veloscope
