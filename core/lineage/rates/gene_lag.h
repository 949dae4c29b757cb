#pragma once

#include "core/lineage/rates/rates.h"
#include "core/lineage/trends/trends.h"

#include <Eigen/Cholesky>

namespace veloscope {

/// One gene's fit, by Gauss and Newton's method. The unknowns are the trend's coefficients, then b, a and d = a·ℓ.
class GeneLag {
public:
    /// The trends must outlive it.
    GeneLag(const Trends& trends, int row);

    [[nodiscard]] bool hasCounts() const;
    [[nodiscard]] bool changes() const { return hasCounts() && start_->changes; }

    /// A step is these two in turn. Between them the prior may be learnt, and probe() called.
    LagEvidence linearise(const SharedRates& shared);
    void advance(const LagPrior& prior);

    /// Further unknowns that change u in a bin: by Σ ofLead · unknown times the lead there, and by
    /// Σ ofAll · unknown times all of u.
    struct Influence {
        std::array<int, 8> indices{};
        std::array<double, 4> ofLead{};
        std::array<double, 4> ofAll{};
    };
    /// Adds their normal equations, with the gene's own unknowns left free to follow. Only the lower triangle of
    /// `information` is kept right.
    void probe(std::span<const Influence> ofBin, const LagPrior& prior, Eigen::MatrixXd& information,
               Eigen::VectorXd& score) const;

    /// Takes all steps, under shared rates that stay as they are.
    LagFit finish(const SharedRates& shared);
    /// After finish().
    [[nodiscard]] std::vector<TrendPoint> points(const SharedRates& shared) const;

private:
    /// u in one bin, with its derivatives by the seven unknowns that it depends on.
    struct Row {
        std::array<int, 7> indices{};
        std::array<double, 7> slopes{};
        double fitted = 0;
        double lead = 0;
        double residual = 0;
        double weight = 0;
    };

    [[nodiscard]] double levelAt(int bin) const;
    [[nodiscard]] double roughness() const;
    void addBends(Eigen::MatrixXd& information, Eigen::VectorXd& score) const;
    void addCounts(const SharedRates& shared);
    [[nodiscard]] double noiseInLead(const SharedRates& shared, const Eigen::MatrixXd& covariance) const;
    /// The normal equations with the priors of b and ℓ.
    [[nodiscard]] std::pair<Eigen::LLT<Eigen::MatrixXd>, Eigen::VectorXd> withPriors(const LagPrior& prior) const;
    [[nodiscard]] bool differsBetweenSegments(const LagPrior& prior) const;

    const TrendDesign* design_;
    BinnedGene counts_;
    const Trend* start_;
    int size_; ///< of the trend
    Eigen::VectorXd unknowns_;
    double stiffness_;
    int steps_ = 0;

    // As of the last linearise(). The equations are divided by the misfit, so that errors grow with it.
    std::vector<Row> rows_;
    std::vector<double> splicedWeights_;
    Eigen::MatrixXd information_;
    Eigen::VectorXd score_;
    double misfit_ = 1;
    double freedom_ = 0;        ///< what the trend's bends use up
    Eigen::VectorXd trendStep_; ///< if b, a and d stay
    Eigen::MatrixXd coupling_;  ///< how it changes if they do not
    Eigen::Vector3d estimate_;
    Eigen::Matrix3d covariance_;
    LagEvidence evidence_;
    LagPosterior posterior_;
    double ratioVariance_ = 0;
};

} // namespace veloscope
