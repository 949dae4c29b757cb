#include "core/kinetics/nodes.h"

#include <algorithm>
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

Node weighted(const Mixture& mixture, double weight) {
    Node node;
    node.weight = static_cast<float>(weight);
    node.wBySilent = static_cast<float>(-mixture.silentShare);
    node.wBySteady = static_cast<float>(-mixture.steadyShare);
    return node;
}

Abundance steadyLevels(const Mixture& mixture) {
    const Curve& curve = mixture.curve;
    return {curve.scale * curve.alpha / mixture.noise.unspliced, curve.alpha / curve.gamma / mixture.noise.spliced};
}

void addPhase(const Mixture& mixture, const Phase& phase, int count, NodeRule rule, std::vector<Node>& nodes) {
    const Curve& curve = mixture.curve;
    const auto [topU, topS] = steadyLevels(mixture);
    const double phaseShare = phase.length / curve.duration;
    const double mass = (1 - mixture.silentShare - mixture.steadyShare) * phaseShare;
    for (int k = 0; k < count; ++k) {
        const double root = rule == NodeRule::Quadrature ? (k + 0.5) / count : k / (count - 1.0);
        const double tau = phase.length * root * root;
        const Propagator propagator(curve.gamma, tau);
        const Level level = propagator.carry(phase.start, phase.on);
        const auto slideU = static_cast<float>(topU * tau * (phase.on - level.u));
        const auto slideS = static_cast<float>(topS * tau * curve.gamma * (level.u - level.s));

        Node node = weighted(mixture, mass * 2 * root / count);
        node.time = static_cast<float>(phase.begin + tau);
        node.u = static_cast<float>(topU * level.u);
        node.s = static_cast<float>(topS * level.s);
        node.sByGamma = static_cast<float>(topS * curve.gamma * level.sByGamma);
        if (phase.last) {
            const Level moved = propagator.carry(phase.startBySwitch, 0);
            node.uBySwitch = static_cast<float>(topU * moved.u);
            node.sBySwitch = static_cast<float>(topS * moved.s);
            node.uByLength = slideU;
            node.sByLength = slideS;
            node.wByLength = static_cast<float>(1 - phaseShare);
        } else {
            node.uBySwitch = slideU;
            node.sBySwitch = slideS;
            node.wByLength = static_cast<float>(phaseShare - 1);
        }
        node.wBySwitch = -node.wByLength;
        nodes.push_back(node);
    }
}

} // namespace

void placeNodes(const Mixture& mixture, int nodesPerPhase, NodeRule rule, std::vector<Node>& nodes) {
    const Curve& curve = mixture.curve;
    const bool silent = rule == NodeRule::Quadrature && mixture.silentShare > 0;
    Node silentNode = weighted(mixture, mixture.silentShare);
    silentNode.wBySilent += 1;
    nodes.clear();

    if (curve.stage == Stage::Off) {
        if (rule == NodeRule::Quadrature && mixture.steadyShare > 0) {
            Node steady = weighted(mixture, mixture.steadyShare);
            steady.u = static_cast<float>(steadyLevels(mixture).unspliced);
            steady.s = static_cast<float>(steadyLevels(mixture).spliced);
            steady.wBySteady += 1;
            nodes.push_back(steady);
        }
        addPhase(mixture, {{1, 1, 0}, 0, 0, curve.duration, true, {}}, nodesPerPhase, rule, nodes);
        if (silent) {
            silentNode.time = static_cast<float>(curve.duration);
            nodes.push_back(silentNode);
        }
        return;
    }

    if (silent) {
        nodes.push_back(silentNode);
    }
    if (curve.stage == Stage::On) {
        addPhase(mixture, {{}, 1, 0, curve.duration, true, {}}, nodesPerPhase, rule, nodes);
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

} // namespace veloscope
