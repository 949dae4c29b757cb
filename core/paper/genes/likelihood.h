#pragma once

#include "core/paper/genes/gene_model.h"

#include <vector>

namespace veloscope {

/// The log posterior of a gene's parameters. With x a cell's (u, s) and μ the curve,
///
///     marginal:    Σ_cells log ∫ N(x; μ(t), σ²) prior(t) dt
///     projection:  Σ_cells log max_t N(x; μ(t), σ²)
///
/// times `cellWeight`, plus the log prior. The weight counts a smoothed cell as the fraction of an
/// observation that it is, which matters only against the prior.
class Likelihood {
public:
    Likelihood(const GeneModel& model, const Bins& bins, int nodesPerPhase, double cellWeight);

    /// Sets everything below for these parameters.
    void evaluate(const Parameters& parameters);

    [[nodiscard]] double value() const { return value_; }
    [[nodiscard]] const Parameters& gradient() const { return gradient_; }
    /// Of one cell in each bin, without the weight and the prior; scores have a row per parameter.
    [[nodiscard]] const std::vector<float>& logDensities() const { return logDensities_; }
    [[nodiscard]] const Matrix<float>& scores() const { return scores_; }

    [[nodiscard]] const GeneModel& model() const { return model_; }
    [[nodiscard]] const Bins& bins() const { return *bins_; }
    [[nodiscard]] double cellWeight() const { return cellWeight_; }

private:
    void project(const Points& points);

    GeneModel model_;
    const Bins* bins_;
    int nodesPerPhase_;
    double cellWeight_;
    std::vector<Node> nodes_;
    std::vector<float> logDensities_;
    Matrix<float> scores_;
    Parameters gradient_{};
    double value_ = 0;
};

/// Σ a·b, summed in double precision: a line search compares these sums closely.
double weightedSum(std::span<const float> a, std::span<const float> b);

} // namespace veloscope
