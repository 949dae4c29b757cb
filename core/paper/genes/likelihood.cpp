#include "core/paper/genes/likelihood.h"

#include "core/data/vector_math.h"

#include <cmath>
#include <numbers>

namespace veloscope {

double weightedSum(std::span<const float> a, std::span<const float> b) {
    // Separate running sums let the compiler use vector registers without reordering any of them.
    constexpr std::size_t lanes = 8;
    std::array<double, lanes> sums{};
    std::size_t i = 0;
    for (; i + lanes <= a.size(); i += lanes) {
#pragma GCC unroll 8
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            sums[lane] += a[i + lane] * b[i + lane];
        }
    }
    double total = 0;
    for (; i < a.size(); ++i) {
        total += a[i] * b[i];
    }
    for (const double sum : sums) {
        total += sum;
    }
    return total;
}

Likelihood::Likelihood(const GeneModel& model, const Bins& bins, int nodesPerPhase, double cellWeight)
    : model_(model), bins_(&bins), nodesPerPhase_(nodesPerPhase), cellWeight_(cellWeight), logDensities_(bins.size()),
      scores_(parameterCount, bins.size()) {}

void Likelihood::evaluate(const Parameters& parameters) {
    const Mixture mixture = model_.mixture(parameters);
    const Points points{bins_->unspliced, bins_->spliced, mixture.noise};
    if (model_.estimator == Estimator::Marginal) {
        placeNodes(mixture, nodesPerPhase_, NodeRule::Quadrature, nodes_);
        scorePoints(points, nodes_, logDensities_, scores_);
    } else {
        placeNodes(mixture, nodesPerPhase_, NodeRule::Polyline, nodes_);
        project(points);
    }
    model_.chainScores(parameters, scores_);
    const auto logArea =
        static_cast<float>(std::log(2 * std::numbers::pi * mixture.noise.unspliced * mixture.noise.spliced));
    for (float& logDensity : logDensities_) {
        logDensity -= logArea;
    }

    value_ = cellWeight_ * weightedSum(bins_->cells, logDensities_);
    for (int parameter = 0; parameter < parameterCount; ++parameter) {
        if (model_.isFree(parameter)) {
            const double offset = parameters[parameter] - model_.priorMean[parameter];
            const double pull = model_.priorPrecision[parameter] * offset;
            value_ -= pull * offset / 2;
            gradient_[parameter] = cellWeight_ * dot(bins_->cells, scores_.row(parameter)) - pull;
        }
    }
}

void Likelihood::project(const Points& points) {
    const std::vector<float> places = nearestPlaces(points, nodes_);
    for (int bin = 0; bin < bins_->size(); ++bin) {
        const Node node = nodeAt(nodes_, places[bin]);
        const auto du = static_cast<float>(points.unspliced[bin] / points.noise.unspliced - node.u);
        const auto ds = static_cast<float>(points.spliced[bin] / points.noise.spliced - node.s);
        logDensities_[bin] = -(du * du + ds * ds) / 2;
        scores_(LevelU, bin) = du * node.uByLevel;
        scores_(LevelS, bin) = ds * node.sByLevel;
        scores_(Basal, bin) = du * node.uByBasal + ds * node.sByBasal;
        scores_(Gamma, bin) = ds * node.sByGamma;
        scores_(SwitchTime, bin) = du * node.uBySwitch + ds * node.sBySwitch;
    }
}

} // namespace veloscope
