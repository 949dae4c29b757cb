#include "core/lineage/rates/gene_lag.h"

#include "core/data/statistics.h"
#include "core/lineage/graph/normal_equations.h"

#include <Eigen/LU>
#include <Eigen/SparseCholesky>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace veloscope {
namespace {

constexpr double leastUnspliced = 30;
constexpr double leastRatio = 0.05;
/// The trend follows some of the noise, and its slopes do so most. Set by coverage in simulations.
constexpr double noiseFactor = 3;

} // namespace

GeneLag::GeneLag(const Trends& trends, int row)
    : design_(trends.design.get()), counts_(trends.counts[row]), start_(&trends.spliced[row]),
      size_(design_->spline.size()), unknowns_(size_ + 3), stiffness_(start_->stiffness),
      splicedWeights_(design_->size()) {
    if (hasCounts()) {
        unknowns_ << Eigen::Map<const Eigen::VectorXd>(start_->coefficients.data(), size_), 0.1, 0.9, 0;
    }
}

bool GeneLag::hasCounts() const { return start_->exists() && counts_.unspliced.total >= leastUnspliced; }

double GeneLag::levelAt(int bin) const {
    return sumOver(unknowns_, design_->supports[bin].indices, design_->supports[bin].values);
}

double GeneLag::roughness() const {
    double sum = 0;
    for (const Spline::Bend& bend : design_->bends) {
        sum += std::pow(sumOver(unknowns_, bend.indices, bend.factors), 2);
    }
    return sum;
}

void GeneLag::addBends(Eigen::MatrixXd& information, Eigen::VectorXd& score) const {
    for (const Spline::Bend& bend : design_->bends) {
        addOuter(information, bend.indices, bend.factors, stiffness_);
        addTo(score, bend.indices, bend.factors, -stiffness_ * sumOver(unknowns_, bend.indices, bend.factors));
    }
}

void GeneLag::addCounts(const SharedRates& shared) {
    const double b = unknowns_[size_];
    const double a = unknowns_[size_ + 1];
    const double d = unknowns_[size_ + 2];
    const auto weightOf = [&](double variance, double residual) {
        return 1 / std::max(variance, steps_ > 0 ? residual * residual / largestSquare : 0);
    };
    rows_.resize(design_->size());
    double squares = 0;
    for (int bin = 0; bin < design_->size(); ++bin) {
        const Spline::Support& support = design_->supports[bin];
        const double speed = shared.speeds[design_->bins[bin]];
        const double c = shared.intronRates[design_->bins[bin]];
        const double level = levelAt(bin);
        const double velocity = speed * sumOver(unknowns_, support.indices, support.slopes);
        Row& row = rows_[bin] = {{0, 0, 0, 0, size_, size_ + 1, size_ + 2}, {0, 0, 0, 0, c, c * level, c * velocity}};
        for (int k = 0; k < 4; ++k) {
            row.indices[k] = support.indices[k];
            row.slopes[k] = c * (a * support.values[k] + d * speed * support.slopes[k]);
        }
        row.lead = c * d * velocity;
        row.fitted = c * (b + a * level) + row.lead;
        row.residual = counts_.unspliced.levels[bin] - row.fitted;
        row.weight = weightOf(counts_.unspliced.varianceAt(bin, row.fitted), row.residual);
        addOuter(information_, row.indices, row.slopes, row.weight);
        addTo(score_, row.indices, row.slopes, row.weight * row.residual);

        const double residual = counts_.spliced.levels[bin] - level;
        // The first trend weighed all bins alike, and may be far off where the gene is silent.
        const double weight = splicedWeights_[bin] =
            weightOf(counts_.spliced.varianceAt(bin, level + (steps_ > 0 ? 0 : residual / 2)), residual);
        addOuter(information_, support.indices, support.values, weight);
        addTo(score_, support.indices, support.values, weight * residual);
        squares += row.weight * row.residual * row.residual + weight * residual * residual;
    }
    misfit_ = steps_ < 2 ? 3 - steps_ : std::max(squares / std::max(2 * design_->size() - 0.7 * size_ - 3, 1.0), 1.0);
}

double GeneLag::noiseInLead(const SharedRates& shared, const Eigen::MatrixXd& covariance) const {
    double noise = 0;
    for (int bin = 0; bin < design_->size(); ++bin) {
        const Spline::Support& support = design_->supports[bin];
        const double c = shared.intronRates[design_->bins[bin]];
        const double variance =
            misfit_ * (1 / rows_[bin].weight + std::pow(unknowns_[size_ + 1] * c, 2) / splicedWeights_[bin]);
        noise += std::pow(c * shared.speeds[design_->bins[bin]], 2) *
                 between(covariance, support.indices, support.slopes, support.slopes) / variance;
    }
    return noise;
}

LagEvidence GeneLag::linearise(const SharedRates& shared) {
    const LagPrior& prior = shared.prior;
    if (steps_ == 0) {
        unknowns_[size_ + 2] = unknowns_[size_ + 1] * std::exp(prior.logLag);
    }
    information_ = 1e-9 * Eigen::MatrixXd::Identity(size_ + 3, size_ + 3);
    score_ = Eigen::VectorXd::Zero(size_ + 3);
    addCounts(shared);
    addBends(information_, score_);
    information_ /= misfit_;
    score_ /= misfit_;

    // A coefficient touches only its neighbours, and a tissue with many fates has hundreds.
    const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factor(
        information_.topLeftCorner(size_, size_).sparseView());
    const Eigen::MatrixXd ofTrend = factor.solve(Eigen::MatrixXd::Identity(size_, size_));
    trendStep_ = ofTrend.lazyProduct(score_.head(size_));
    coupling_ = ofTrend.lazyProduct(information_.topRightCorner(size_, 3));
    freedom_ = 0;
    for (const Spline::Bend& bend : design_->bends) {
        freedom_ += 1 - stiffness_ / misfit_ * between(ofTrend, bend.indices, bend.factors, bend.factors);
    }
    Eigen::Matrix3d information =
        information_.bottomRightCorner<3, 3>() - information_.bottomLeftCorner(3, size_).lazyProduct(coupling_);
    information.diagonal().array() += 1e-6;
    Eigen::Vector3d score = score_.tail<3>() - coupling_.transpose().lazyProduct(score_.head(size_));
    const Eigen::Matrix3d free = information.inverse();
    evidence_.background = unknowns_[size_] + free.row(0).dot(score);
    evidence_.backgroundVariance = std::abs(free(0, 0));

    information(0, 0) += 1 / std::pow(prior.backgroundSpread, 2);
    score[0] += (prior.background - unknowns_[size_]) / std::pow(prior.backgroundSpread, 2);
    covariance_ = information.inverse();
    estimate_ = unknowns_.tail<3>() + covariance_ * score;
    evidence_.ratio = estimate_[1];
    evidence_.lead = estimate_[2];
    evidence_.ratioVariance = covariance_(1, 1);
    evidence_.covariance = covariance_(1, 2);
    evidence_.leadVariance = covariance_(2, 2);
    evidence_.reliability = 1 / (1 + noiseFactor * std::abs(covariance_(2, 2) * noiseInLead(shared, ofTrend)));
    evidence_.logRatio = std::log(unknowns_[size_ + 1] * counts_.unspliced.mean / counts_.spliced.mean);
    return evidence_;
}

void GeneLag::advance(const LagPrior& prior) {
    posterior_ = lagPosterior(evidence_, prior);
    const double lag = posterior_.lag.value;
    // b and a, given that d − ℓ·a = 0.
    const Eigen::Vector3d constraint(0, -lag, 1);
    const Eigen::Vector3d gain = covariance_ * constraint / constraint.dot(covariance_ * constraint);
    Eigen::Vector3d next = estimate_ - gain * constraint.dot(estimate_);
    next[1] = std::max(next[1], leastRatio);
    next[2] = next[1] * lag;
    ++steps_;
    if (!next.allFinite() || !trendStep_.allFinite()) {
        return;
    }
    ratioVariance_ = covariance_(1, 1) - gain[1] * covariance_.row(1).dot(constraint) +
                     std::pow(gain[1] * next[2], 2) * posterior_.logVariance;
    unknowns_.head(size_) += trendStep_ - coupling_.lazyProduct(next - unknowns_.tail<3>());
    unknowns_.tail<3>() = next;
    // Fellner and Schall's update: each gene is as smooth as its counts ask.
    stiffness_ = std::clamp(std::max(freedom_, 0.5) / (roughness() + 1e-9), start_->stiffness / stiffnessRange,
                            start_->stiffness * stiffnessRange);
}

std::pair<Eigen::LLT<Eigen::MatrixXd>, Eigen::VectorXd> GeneLag::withPriors(const LagPrior& prior) const {
    Eigen::MatrixXd information = information_;
    Eigen::VectorXd score = score_;
    const auto add = [&](const Eigen::Vector3d& slopes, double gap, double deviation) {
        information.bottomRightCorner<3, 3>() += slopes * slopes.transpose() / (deviation * deviation);
        score.tail<3>() += slopes * gap / (deviation * deviation);
    };
    const double a = unknowns_[size_ + 1];
    const double d = unknowns_[size_ + 2];
    add({1, 0, 0}, prior.background - unknowns_[size_], prior.backgroundSpread);
    add({0, -1 / a, 1 / d}, prior.centreFor(evidence_.logRatio) - std::log(d / a), prior.deviation());
    return {information.llt(), score};
}

void GeneLag::probe(std::span<const Influence> ofBin, const LagPrior& prior, Eigen::MatrixXd& information,
                    Eigen::VectorXd& score) const {
    const auto [factor, ownScore] = withPriors(prior);
    if (factor.info() != Eigen::Success || !ownScore.allFinite()) {
        return;
    }
    Eigen::MatrixXd cross = Eigen::MatrixXd::Zero(size_ + 3, score.size());
    for (std::size_t bin = 0; bin < rows_.size(); ++bin) {
        const Row& row = rows_[bin];
        const Influence& influence = ofBin[bin];
        const double weight = row.weight / misfit_;
        std::array<double, 8> slopes{};
        for (int k = 0; k < 8; ++k) {
            slopes[k] = k < 4 ? influence.ofLead[k] * row.lead : influence.ofAll[k - 4] * row.fitted;
            for (int own = 0; own < 7; ++own) {
                cross(row.indices[own], influence.indices[k]) += weight * slopes[k] * row.slopes[own];
            }
        }
        addOuter(information, influence.indices, slopes, weight);
        addTo(score, influence.indices, slopes, weight * row.residual);
    }
    factor.matrixL().solveInPlace(cross);
    information.selfadjointView<Eigen::Lower>().rankUpdate(cross.transpose(), -1);
    score -= cross.transpose().lazyProduct(Eigen::VectorXd(factor.matrixL().solve(ownScore)));
}

// Each segment gets a factor of its own on u. They differ if that is both certain and large.
bool GeneLag::differsBetweenSegments(const LagPrior& prior) const {
    std::vector<Influence> ofBin;
    int last = 0;
    for (int bin = 0; bin < design_->size(); ++bin) {
        last += bin > 0 && design_->centres[bin].segment != design_->centres[bin - 1].segment ? 1 : 0;
        ofBin.push_back({{0, 0, 0, 0, last}, {}, {1}});
    }
    if (last == 0) {
        return false;
    }
    Eigen::MatrixXd information = 4 * Eigen::MatrixXd::Identity(last + 1, last + 1);
    Eigen::VectorXd score = Eigen::VectorXd::Zero(last + 1);
    probe(ofBin, prior, information, score);
    const Eigen::VectorXd logFactors = information.llt().solve(score);
    return logFactors.dot(score) > 12 + 2 * last && logFactors.maxCoeff() - logFactors.minCoeff() > std::log(1.5);
}

LagFit GeneLag::finish(const SharedRates& shared) {
    LagFit fit;
    if (!hasCounts()) {
        return fit;
    }
    while (steps_ < 5) {
        linearise(shared);
        advance(shared.prior);
    }
    fit.status = LagStatus::Flat;
    fit.explained = start_->explained;
    if (!changes()) {
        return fit;
    }
    linearise(shared);
    const bool differs = differsBetweenSegments(shared.prior);
    advance(shared.prior);
    const double a = unknowns_[size_ + 1];
    fit.status = posterior_.negative || a <= leastRatio ? LagStatus::Misfit
                 : differs                              ? LagStatus::Differs
                 : misfit_ > 4                          ? LagStatus::Misfit
                                                        : LagStatus::Ok;
    fit.background = unknowns_[size_] * counts_.unspliced.mean;
    fit.halfLife = posterior_.lag.times(std::numbers::ln2);
    const double ratio = a * counts_.unspliced.mean / counts_.spliced.mean;
    const double factor =
        std::exp(z95 * std::sqrt(smoothingBias * std::max(ratioVariance_, 0.0) / (a * a) + 0.01 * 0.01));
    fit.steadyRatio = factor < 10 ? Interval{ratio, ratio / factor, ratio * factor} : Interval{.value = ratio};
    for (int k = 0; k < size_; ++k) {
        fit.trend.push_back(static_cast<float>(unknowns_[k] * counts_.spliced.mean));
    }
    return fit;
}

std::vector<TrendPoint> GeneLag::points(const SharedRates& shared) const {
    if (!hasCounts()) {
        return {};
    }
    const Eigen::MatrixXd covariance =
        smoothingBias * withPriors(shared.prior).first.solve(Eigen::MatrixXd::Identity(size_ + 3, size_ + 3));
    const BinnedLayer& u = counts_.unspliced;
    const BinnedLayer& s = counts_.spliced;
    std::vector<TrendPoint> points;
    for (int bin = 0; bin < design_->size(); ++bin) {
        const Spline::Support& support = design_->supports[bin];
        const Row& row = rows_[bin];
        const double speed = shared.speeds[design_->bins[bin]];
        const double unit = u.mean / shared.intronRates[design_->bins[bin]];
        const double level = levelAt(bin);
        const double fitted = unknowns_[size_] + unknowns_[size_ + 1] * level +
                              unknowns_[size_ + 2] * speed * sumOver(unknowns_, support.indices, support.slopes);
        const bool seen = s.hasCells(bin);
        points.push_back(
            {design_->centres[bin],
             {u.mean * std::max(fitted, 0.0), s.mean * std::max(level, 0.0)},
             {unit * unit * between(covariance, row.indices, row.slopes, row.slopes),
              s.mean * s.mean * between(covariance, support.indices, support.values, support.values)},
             unit * s.mean * between(covariance, row.indices, support.values, row.slopes),
             speed * s.mean * std::sqrt(std::abs(between(covariance, support.indices, support.slopes, support.slopes))),
             {unit * u.levels[bin], s.mean * s.levels[bin]},
             {seen ? unit * std::sqrt(u.varianceAt(bin, row.fitted)) : NAN,
              seen ? s.mean * std::sqrt(s.varianceAt(bin, level)) : NAN}});
    }
    return points;
}

} // namespace veloscope
