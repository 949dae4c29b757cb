#pragma once

#include "core/lineage/rates/design.h"
#include "core/lineage/rates/rates.h"

#include <Eigen/Cholesky>

namespace veloscope {

/// One gene's fit, by Gauss and Newton's method. The unknowns are the course's coefficients, then b, a and d = a·ℓ.
class GeneLag {
public:
    /// The design must outlive it.
    GeneLag(const LagDesign& design, BinnedGene counts);

    [[nodiscard]] bool hasCounts() const;
    [[nodiscard]] bool changes() const { return changes_; }

    /// A step is these two in turn. Between them the prior may be learnt, and probe() called.
    LagEvidence linearise(const SharedCourse& shared);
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

    /// Takes all steps, under a shared course that stays as it is.
    LagFit finish(const SharedCourse& shared);
    /// After finish().
    [[nodiscard]] std::vector<CoursePoint> points(const SharedCourse& shared) const;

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
    void addCounts(const SharedCourse& shared);
    [[nodiscard]] double noiseInLead(const SharedCourse& shared, const Eigen::MatrixXd& covariance) const;
    /// The normal equations with the priors of b and ℓ.
    [[nodiscard]] std::pair<Eigen::LLT<Eigen::MatrixXd>, Eigen::VectorXd> withPriors(const LagPrior& prior) const;
    [[nodiscard]] bool differsBetweenSegments(const LagPrior& prior) const;

    const LagDesign* design_;
    BinnedGene counts_;
    int size_; ///< of the course
    Eigen::VectorXd unknowns_;
    double firstStiffness_ = 0;
    double stiffness_ = 0;
    double explained_ = 0;
    bool changes_ = false;
    int steps_ = 0;

    // As of the last linearise(). The equations are divided by the misfit, so that errors grow with it.
    std::vector<Row> rows_;
    std::vector<double> splicedWeights_;
    Eigen::MatrixXd information_;
    Eigen::VectorXd score_;
    double misfit_ = 1;
    double freedom_ = 0;         ///< what the course's bends use up
    Eigen::VectorXd courseStep_; ///< if b, a and d stay
    Eigen::MatrixXd coupling_;   ///< how it changes if they do not
    Eigen::Vector3d estimate_;
    Eigen::Matrix3d covariance_;
    LagEvidence evidence_;
    LagPosterior posterior_;
    double ratioVariance_ = 0;
};

} // namespace veloscope
