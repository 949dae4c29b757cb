#pragma once

#include "core/paper/genes/bins.h"
#include "core/paper/genes/gene_fit.h"
#include "core/paper/genes/posterior.h"

namespace veloscope {

/// What Parameters mean for one gene and stage, which of them are fitted, and their prior.
///
/// On the paper's values u has no scale and both layers have the same noise, so LevelS follows from
/// LevelU and Gamma, and NoiseS from NoiseU. On counts they are free, and so are Basal and Waiting.
struct GeneModel {
    GeneModel(Stage stage, const GeneValues& values);

    Stage stage;
    double rootOffset;
    bool counts;
    Estimator estimator = Estimator::Marginal;
    /// The noise is the hypotenuse of this and its parameter: it must not fall below what the bins resolve.
    Abundance noiseFloor;
    /// Independent Gaussians, weak beside any gene with a visible curve. They keep the other genes finite.
    Parameters priorMean{};
    Parameters priorPrecision{};

    [[nodiscard]] bool isFree(int parameter) const;
    [[nodiscard]] int freeCount() const;
    [[nodiscard]] Mixture mixture(const Parameters& parameters) const;
    /// Turns the derivatives by the mixture's own nine quantities into those by the free parameters.
    void chainScores(const Parameters& parameters, Matrix<float>& scores) const;
    /// The logs that GeneFit::covariance is about.
    [[nodiscard]] std::array<double, curveParameters> curveLogs(const Parameters& parameters) const;
};

} // namespace veloscope
