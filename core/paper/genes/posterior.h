#pragma once

#include "core/data/matrix.h"
#include "core/paper/genes/nodes.h"

#include <array>
#include <span>
#include <vector>

namespace veloscope {

// The sums over nodes for each point, which is where fitting spends its time. Vector code is chosen at
// run time.

/// What a gene's likelihood depends on, all as logs or log odds. The levels are those of the steady state.
enum Parameter : std::uint8_t { LevelU, LevelS, Gamma, SwitchTime, Length, NoiseU, NoiseS, Basal, Waiting };
inline constexpr int parameterCount = 9;
using Parameters = std::array<double, parameterCount>;

/// Stabilised (u, s), and the noise that turns them into the nodes' units.
struct Points {
    std::span<const float> unspliced;
    std::span<const float> spliced;
    Abundance noise;
};

/// The E-step. Each point gets log Σ w·exp(−d²/2), and in a column of `scores` the posterior mean of
/// the complete-data score, which by Fisher's identity is the score of the marginal likelihood. A point
/// more than ten standard deviations from every node counts as an outlier, with a constant density.
void scorePoints(const Points& points, std::span<const Node> nodes, std::span<float> logDensity, Matrix<float>& scores);

struct PosteriorMeans {
    std::vector<float> logMass; ///< log Σ w·exp(−d²/2), however far the point
    std::vector<float> means;
};

/// The posterior mean of a quantity that has one of `values` at each node.
PosteriorMeans posteriorMeans(const Points& points, std::span<const Node> nodes, std::span<const float> values);

/// The nearest place on the line through the nodes, as nodeAt() takes it.
std::vector<float> nearestPlaces(const Points& points, std::span<const Node> nodes);

} // namespace veloscope
