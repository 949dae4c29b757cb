#pragma once

#include "core/paper/genes/curve.h"

#include <cstdint>
#include <span>
#include <vector>

namespace veloscope {

/// How one gene's cells are distributed: a time from the prior, the curve at that time, Gaussian noise.
/// The prior is uniform on [0, duration], with extra mass at time 0 for the cells that are still waiting.
struct Mixture {
    Curve curve;
    Abundance noise; ///< of the stabilised values
    double waitingShare = 0;
    double rootOffset = 0;
};

/// √(x + rootOffset), under which counts have about the same noise at any level; x itself if that is 0.
std::vector<float> stabilised(std::span<const float> values, double rootOffset);

/// A stabilised point of the curve in units of the noise, with its prior weight. "xByY" is ∂x/∂log y at constant
/// steady-state levels, and "w" is the log of the weight. The length is that of the curve's last phase.
struct Node {
    float u = 0;
    float s = 0;
    float weight = 0;
    float uByLevel = 0;
    float sByLevel = 0;
    float sByGamma = 0;
    float uBySwitch = 0;
    float sBySwitch = 0;
    float wBySwitch = 0;
    float uByLength = 0;
    float sByLength = 0;
    float wByLength = 0;
    float uByBasal = 0; ///< these three by the log odds
    float sByBasal = 0;
    float wByWaiting = 0;
    float time = 0;
};

enum class NodeRule : std::uint8_t {
    Quadrature, ///< midpoints, and the extra mass: for integrals over time
    Polyline,   ///< from end to end: for the nearest point
};

/// In the order of time. Within a phase t grows as the square of the node's number, because the curve is
/// fastest at first; nodes keep their share of the phase, so the likelihood is smooth in its length.
void placeNodes(const Mixture& mixture, int nodesPerPhase, NodeRule rule, std::vector<Node>& nodes);

/// How many nodes a phase needs so that they are at most `spacing` standard deviations apart.
int nodesForSpacing(const Mixture& mixture, double spacing);

/// The node at a place on the line through the nodes: 2.25 is a quarter of the way from node 2 to node 3.
Node nodeAt(std::span<const Node> nodes, float place);

} // namespace veloscope
