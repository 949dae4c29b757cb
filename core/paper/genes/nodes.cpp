#include "core/paper/genes/nodes.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace veloscope {
namespace {

/// (u, s) as shares of their steady-state levels, where du/dt = on − u and ds/dt = γ(u − s).
struct Level {
    double u = 0;
    double s = 0;
    double sByGamma = 0; ///< ∂s/∂γ
};

/// Carries a departure from the steady state over a time τ.
class Propagator {
public:
    Propagator(double gamma, double tau)
        : gamma_(gamma), tau_(tau), unsplicedLeft_(std::exp(-tau)), splicedLeft_(std::exp(-gamma * tau)) {
        const double x = (gamma - 1) * tau;
        if (std::abs(x) < 1e-3) {
            transfer_ = tau * unsplicedLeft_ * (1 - x / 2 + x * x / 6);
            transferByGamma_ = tau * tau * unsplicedLeft_ * (x / 3 - 0.5 - x * x / 8);
        } else {
            const double inverseGap = 1 / (gamma - 1);
            transfer_ = (unsplicedLeft_ - splicedLeft_) * inverseGap;
            transferByGamma_ = (tau * splicedLeft_ - transfer_) * inverseGap;
        }
    }

    [[nodiscard]] Level carry(const Level& from, double on) const {
        const double u = from.u - on;
        const double s = from.s - on;
        return {on + u * unsplicedLeft_, on + s * splicedLeft_ + u * gamma_ * transfer_,
                (from.sByGamma - tau_ * s) * splicedLeft_ + u * (transfer_ + gamma_ * transferByGamma_)};
    }

private:
    double gamma_;
    double tau_;
    double unsplicedLeft_;
    double splicedLeft_;
    double transfer_ = 0;
    double transferByGamma_ = 0;
};

struct Phase {
    Level start;
    double on = 0;
    double begin = 0;
    double length = 0;
    bool last = true;
    Level startBySwitch; ///< how the start moves with the log of the switch time
};

/// Turns one layer's share of its steady state into the nodes' units.
class LayerUnits {
public:
    LayerUnits(const Mixture& mixture, double steadyLevel, double noise)
        : top_(steadyLevel), basal_(mixture.curve.basal), offset_(mixture.rootOffset), perNoise_(1 / noise) {}

    struct Placed {
        float value;
        float byLevel;
        float byBasal;
        double byShare;
    };

    [[nodiscard]] Placed place(double share) const {
        const double expected = top_ * (share + basal_ * (1 - share));
        const double value = offset_ > 0 ? std::sqrt(expected + offset_) : expected;
        const double slope = offset_ > 0 ? perNoise_ / (2 * value) : perNoise_;
        const double byShare = slope * top_ * (1 - basal_);
        return {static_cast<float>(value * perNoise_), static_cast<float>(slope * expected),
                static_cast<float>(byShare * basal_ * (1 - share)), byShare};
    }

private:
    double top_;
    double basal_;
    double offset_;
    double perNoise_;
};

Node nodeOfPhase(const Mixture& mixture, const std::array<LayerUnits, 2>& scales, const Phase& phase, double tau) {
    const double gamma = mixture.curve.gamma;
    const Propagator propagator(gamma, tau);
    const Level level = propagator.carry(phase.start, phase.on);
    const LayerUnits::Placed u = scales[0].place(level.u);
    const LayerUnits::Placed s = scales[1].place(level.s);
    Node node{.u = u.value,
              .s = s.value,
              .uByLevel = u.byLevel,
              .sByLevel = s.byLevel,
              .sByGamma = static_cast<float>(s.byShare * gamma * level.sByGamma),
              .uByBasal = u.byBasal,
              .sByBasal = s.byBasal,
              .time = static_cast<float>(phase.begin + tau)};
    const auto slideU = static_cast<float>(u.byShare * tau * (phase.on - level.u));
    const auto slideS = static_cast<float>(s.byShare * tau * gamma * (level.u - level.s));
    if (phase.last) {
        const Level moved = propagator.carry(phase.startBySwitch, 0);
        node.uBySwitch = static_cast<float>(u.byShare * moved.u);
        node.sBySwitch = static_cast<float>(s.byShare * moved.s);
        node.uByLength = slideU;
        node.sByLength = slideS;
    } else {
        node.uBySwitch = slideU;
        node.sBySwitch = slideS;
    }
    return node;
}

void addPhase(const Mixture& mixture, const Phase& phase, int count, NodeRule rule, std::vector<Node>& nodes) {
    const Curve& curve = mixture.curve;
    const std::array scales{LayerUnits(mixture, curve.scale * curve.alpha, mixture.noise.unspliced),
                            LayerUnits(mixture, curve.alpha / curve.gamma, mixture.noise.spliced)};
    const double waiting = mixture.waitingShare;
    if (nodes.empty() && rule == NodeRule::Quadrature && waiting > 0) {
        nodes.push_back(nodeOfPhase(mixture, scales, phase, 0));
        nodes.back().weight = static_cast<float>(waiting);
        nodes.back().wByWaiting = static_cast<float>(1 - waiting);
    }
    const double phaseShare = phase.length / curve.duration;
    for (int k = 0; k < count; ++k) {
        const double root = rule == NodeRule::Quadrature ? (k + 0.5) / count : k / (count - 1.0);
        Node node = nodeOfPhase(mixture, scales, phase, phase.length * root * root);
        node.weight = static_cast<float>((1 - waiting) * phaseShare * 2 * root / count);
        node.wByWaiting = static_cast<float>(-waiting);
        node.wByLength = static_cast<float>(phase.last ? 1 - phaseShare : phaseShare - 1);
        node.wBySwitch = -node.wByLength;
        nodes.push_back(node);
    }
}

} // namespace

std::vector<float> stabilised(std::span<const float> values, double rootOffset) {
    std::vector<float> result(values.begin(), values.end());
    if (const auto offset = static_cast<float>(rootOffset); offset > 0) {
        for (float& value : result) {
            value = std::sqrt(value + offset);
        }
    }
    return result;
}

void placeNodes(const Mixture& mixture, int nodesPerPhase, NodeRule rule, std::vector<Node>& nodes) {
    const Curve& curve = mixture.curve;
    nodes.clear();
    if (curve.stage != Stage::Switch) {
        const double on = curve.stage == Stage::On ? 1 : 0;
        addPhase(mixture, {{1 - on, 1 - on, 0}, on, 0, curve.duration, true, {}}, nodesPerPhase, rule, nodes);
        return;
    }
    const double time = curve.switchTime;
    const Level peak = Propagator(curve.gamma, time).carry({}, 1);
    const Level peakBySwitch{time * (1 - peak.u), time * curve.gamma * (peak.u - peak.s), 0};
    addPhase(mixture, {{}, 1, 0, time, false, {}}, nodesPerPhase, rule, nodes);
    addPhase(mixture, {peak, 0, time, curve.duration - time, true, peakBySwitch}, nodesPerPhase, rule, nodes);
}

int nodesForSpacing(const Mixture& mixture, double spacing) {
    constexpr int probes = 17;
    std::vector<Node> nodes;
    placeNodes(mixture, probes, NodeRule::Polyline, nodes);
    double widest = 0;
    for (std::size_t k = 1; k < nodes.size(); ++k) {
        widest = std::max<double>(widest, std::hypot(nodes[k].u - nodes[k - 1].u, nodes[k].s - nodes[k - 1].s));
    }
    return static_cast<int>(std::clamp(std::ceil(widest * (probes - 1) / spacing), 12.0, 2000.0));
}

Node nodeAt(std::span<const Node> nodes, float place) {
    const std::size_t before = std::min(static_cast<std::size_t>(place), nodes.size() - 2);
    const float part = place - static_cast<float>(before);
    Node node = nodes[before];
    for (const auto member : {&Node::u, &Node::s, &Node::uByLevel, &Node::sByLevel, &Node::sByGamma, &Node::uByBasal,
                              &Node::sByBasal, &Node::uBySwitch, &Node::sBySwitch, &Node::time}) {
        node.*member += part * (nodes[before + 1].*member - node.*member);
    }
    return node;
}

} // namespace veloscope
