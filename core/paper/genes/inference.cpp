#include "core/paper/genes/inference.h"

#include "core/data/vector_math.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

using Vector = Eigen::Matrix<double, parameterCount, 1>;
using Square = Eigen::Matrix<double, parameterCount, parameterCount>;

Vector asVector(const Parameters& parameters) { return Eigen::Map<const Vector>(parameters.data()); }

Parameters moved(Parameters parameters, const Vector& step) {
    Eigen::Map<Vector>(parameters.data()) += step;
    return parameters;
}

/// Σ score·scoreᵀ plus the prior: the information, if the model is right and this is the maximum.
Square scoreProducts(const Likelihood& likelihood) {
    const Bins& bins = likelihood.bins();
    Square products = asVector(likelihood.model().priorPrecision).asDiagonal();
    std::vector<float> weighted(bins.size());
    for (int a = 0; a < parameterCount; ++a) {
        if (!likelihood.model().isFree(a)) {
            continue;
        }
        std::ranges::transform(bins.cells, likelihood.scores().row(a), weighted.begin(), std::multiplies());
        for (int b = 0; b <= a; ++b) {
            products(a, b) += likelihood.cellWeight() * dot(weighted, likelihood.scores().row(b));
            products(b, a) = products(a, b);
        }
    }
    return products;
}

Square observedInformation(Likelihood& likelihood, const Parameters& maximum) {
    const Square rough = scoreProducts(likelihood);
    const double observations = likelihood.cellWeight() * static_cast<double>(likelihood.bins().binOfCell.size());
    Square information = Square::Identity();
    for (int parameter = 0; parameter < parameterCount; ++parameter) {
        if (likelihood.model().isFree(parameter)) {
            // Small beside what one cell can tell, and large beside single-precision rounding.
            const double step = std::min(0.01, 0.05 * std::sqrt(observations / rough(parameter, parameter)));
            likelihood.evaluate(moved(maximum, -step * Vector::Unit(parameter)));
            const Vector before = asVector(likelihood.gradient());
            likelihood.evaluate(moved(maximum, step * Vector::Unit(parameter)));
            information.col(parameter) = (before - asVector(likelihood.gradient())) / (2 * step);
        }
    }
    return (information + information.transpose()) / 2;
}

} // namespace

Parameters maximise(Likelihood& likelihood, Parameters parameters, double tolerance) {
    constexpr int mostSteps = 100;
    constexpr int stepsBeforeBfgs = 3;
    constexpr int mostHalvings = 8;
    likelihood.evaluate(parameters);
    Square curvature;
    bool learned = false;
    for (int count = 0; count < mostSteps; ++count) {
        if (!learned) {
            curvature = scoreProducts(likelihood);
        }
        const double value = likelihood.value();
        const Vector gradient = asVector(likelihood.gradient());
        Vector step = curvature.llt().solve(gradient);
        if (!step.allFinite() || step.dot(gradient) < 2 * tolerance) {
            break;
        }
        step /= std::max(1.0, step.cwiseAbs().maxCoeff());

        bool rose = false;
        for (int halvings = 0; !rose && halvings < mostHalvings; ++halvings) {
            step *= halvings > 0 ? 0.4 : 1;
            likelihood.evaluate(moved(parameters, step));
            rose = likelihood.value() > value + 0.01 * step.dot(gradient);
        }
        if (!rose) {
            likelihood.evaluate(parameters);
            if (!learned) {
                break;
            }
            learned = false;
            continue;
        }
        parameters = moved(parameters, step);

        learned = count + 1 >= stepsBeforeBfgs;
        // Powell's damping keeps the matrix positive where the likelihood is not concave.
        const Vector expected = curvature.lazyProduct(step);
        const double expectedFall = expected.dot(step);
        Vector fall = gradient - asVector(likelihood.gradient());
        if (fall.dot(step) < 0.2 * expectedFall) {
            fall = expected + 0.8 * expectedFall / (expectedFall - fall.dot(step)) * (fall - expected);
        }
        curvature += fall.lazyProduct(fall.transpose()) / fall.dot(step) -
                     expected.lazyProduct(expected.transpose()) / expectedFall;
    }
    return parameters;
}

std::optional<CurveCovariance> curveCovariance(Likelihood& likelihood, const Parameters& maximum) {
    const GeneModel& model = likelihood.model();
    const Eigen::LLT<Square> information(observedInformation(likelihood, maximum));
    if (information.info() != Eigen::Success) {
        return std::nullopt;
    }

    constexpr double step = 1e-6;
    std::array<Vector, curveParameters> slopes;
    const auto logs = model.curveLogs(maximum);
    for (int parameter = 0; parameter < parameterCount; ++parameter) {
        const auto after = model.curveLogs(moved(maximum, step * Vector::Unit(parameter)));
        for (int k = 0; k < curveParameters; ++k) {
            slopes[k][parameter] = model.isFree(parameter) ? (after[k] - logs[k]) / step : 0;
        }
    }

    std::array<Vector, curveParameters> influence;
    std::ranges::transform(slopes, influence.begin(),
                           [&](const Vector& slope) -> Vector { return information.solve(slope); });
    CurveCovariance covariance{};
    for (int a = 0; a < curveParameters; ++a) {
        for (int b = 0; b < curveParameters; ++b) {
            covariance[a * curveParameters + b] = slopes[a].dot(influence[b]);
        }
    }
    return covariance;
}

} // namespace veloscope
