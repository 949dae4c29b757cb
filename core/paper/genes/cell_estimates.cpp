#include "core/paper/genes/cell_estimates.h"

#include "core/paper/genes/posterior.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

Abundance fittedNoise(const GeneFit& fit) { return fit.rootOffset > 0 ? fit.rootNoise : fit.noise; }

std::vector<Node> nodesOf(const GeneFit& fit, NodeRule rule) {
    const Mixture mixture{fit.curve, fittedNoise(fit), fit.waitingShare, fit.rootOffset};
    std::vector<Node> nodes;
    placeNodes(mixture, nodesForSpacing(mixture, rule == NodeRule::Quadrature ? 1.5 : 0.25), rule, nodes);
    return nodes;
}

template <class Quantity>
PosteriorMeans meanOverNodes(const Points& points, std::span<const Node> nodes, const Quantity& quantity) {
    return posteriorMeans(points, nodes, mapped<float>(nodes, quantity));
}

/// Where the model holds, the curve removes most of a cell's noise. Real counts leave it for reasons of
/// biology too, and there the cell's own excess of u is the better guide.
bool takesVelocityFromCurve(const GeneFit& fit) { return !fit.smoothed && fit.estimator == Estimator::Marginal; }

std::vector<float> meanVelocityPower(const GeneFit& fit, const Points& points, int power) {
    const auto quantity = [&](const Node& node) {
        return std::pow(fit.curve.velocity({node.u * fit.noise.unspliced, node.s * fit.noise.spliced}), power);
    };
    return meanOverNodes(points, nodesOf(fit, NodeRule::Quadrature), quantity).means;
}

} // namespace

std::vector<float> cellTimes(const GeneFit& fit, std::span<const float> unspliced, std::span<const float> spliced) {
    const std::vector<float> u = stabilised(unspliced, fit.rootOffset);
    const std::vector<float> s = stabilised(spliced, fit.rootOffset);
    const Points points{u, s, fittedNoise(fit)};
    if (fit.estimator == Estimator::Projection) {
        const std::vector<Node> nodes = nodesOf(fit, NodeRule::Polyline);
        std::vector<float> times = nearestPlaces(points, nodes);
        std::ranges::transform(times, times.begin(), [&](float place) { return nodeAt(nodes, place).time; });
        return times;
    }
    const std::vector<Node> nodes = nodesOf(fit, NodeRule::Quadrature);
    if (fit.curve.stage != Stage::Switch) {
        return meanOverNodes(points, nodes, &Node::time).means;
    }
    // The mean over both arcs of a loop would be a time that fits neither.
    const auto firstOff = std::ranges::find_if(nodes, [&](const Node& n) { return n.time > fit.curve.switchTime; });
    PosteriorMeans on = meanOverNodes(points, {nodes.begin(), firstOff}, &Node::time);
    const PosteriorMeans off = meanOverNodes(points, {firstOff, nodes.end()}, &Node::time);
    for (std::size_t cell = 0; cell < spliced.size(); ++cell) {
        on.means[cell] = off.logMass[cell] > on.logMass[cell] ? off.means[cell] : on.means[cell];
    }
    return std::move(on.means);
}

std::vector<float> cellVelocities(const GeneFit& fit, std::span<const float> unspliced,
                                  std::span<const float> spliced) {
    if (takesVelocityFromCurve(fit)) {
        return meanVelocityPower(fit, {unspliced, spliced, fit.noise}, 1);
    }
    const auto byU = static_cast<float>(fit.curve.velocity({1, 0}));
    const auto byS = static_cast<float>(fit.curve.velocity({0, 1}));
    std::vector<float> velocities(spliced.size());
    std::ranges::transform(unspliced, spliced, velocities.begin(), [=](float u, float s) { return byU * u + byS * s; });
    return velocities;
}

std::vector<float> cellVelocityErrors(const GeneFit& fit, std::span<const float> unspliced,
                                      std::span<const float> spliced) {
    const Curve& curve = fit.curve;
    std::vector<float> variances(spliced.size());
    if (takesVelocityFromCurve(fit)) {
        const Points points{unspliced, spliced, fit.noise};
        std::ranges::transform(meanVelocityPower(fit, points, 2), meanVelocityPower(fit, points, 1), variances.begin(),
                               [](float square, float mean) { return std::max(0.0F, square - mean * mean); });
    } else {
        std::ranges::transform(unspliced, spliced, variances.begin(), [&](float u, float s) {
            const Abundance noise = fit.noiseAt({u, s});
            return std::pow(noise.unspliced / curve.scale, 2) + std::pow(curve.gamma * noise.spliced, 2);
        });
    }
    const auto covariance = [&](CurveLog a, CurveLog b) {
        const double value = fit.logCovariance(a, b);
        return std::isnan(value) ? static_cast<double>(a == b) : value; // the prior's, for want of better
    };
    const double gammaVariance = covariance(LogGamma, LogGamma);
    const double scaleVariance = covariance(LogScale, LogScale);
    const double shared = covariance(LogGamma, LogScale);
    for (std::size_t cell = 0; cell < spliced.size(); ++cell) {
        const double gain = unspliced[cell] / curve.scale;
        const double loss = curve.gamma * spliced[cell];
        const double fromRates = loss * loss * gammaVariance + 2 * loss * gain * shared + gain * gain * scaleVariance;
        variances[cell] = static_cast<float>(std::sqrt(variances[cell] + std::max(0.0, fromRates)));
    }
    return variances;
}

} // namespace veloscope
