#pragma once

#include "core/data/estimates.h"

#include <span>

namespace veloscope {

/// What one gene's counts say about its a and its lead d = a·ℓ, as a Gaussian. Both layers are over their means.
struct LagEvidence {
    double ratio = 1;
    double lead = 0;
    double ratioVariance = 1;
    double covariance = 0;
    double leadVariance = 1;
    double reliability = 1; ///< the share of that information which is not the noise of the gene's own trend
    double logRatio = 0;    ///< ln a in counts, as last estimated
    double background = 0;  ///< b without any prior
    double backgroundVariance = 1;
};

/// What is learnt from all genes. As a = γ · (introns counted) / β, and the other two are taken not to depend on γ,
/// the spreads of ln ℓ and of ln a fix how much a says about ℓ.
struct LagPrior {
    double logLag = -2.7;
    double spread = 0.8; ///< of ln ℓ over genes
    double logRatio = 0;
    double ratioVariance = 1e3; ///< of ln a over genes
    double modelError = 0;      ///< in typical lags: how far genes stray beyond their noise, as below a lag of 0
    double background = 0.1;
    double backgroundSpread = 0.2;

    /// The mean and the deviation of ln ℓ for a gene with that ln a.
    [[nodiscard]] double centreFor(double geneLogRatio) const;
    [[nodiscard]] double deviation() const;
};

struct LagPosterior {
    Interval lag;
    double logVariance = 0;
    bool negative = false; ///< the counts clearly have s ahead of u
};

LagPosterior lagPosterior(const LagEvidence& evidence, const LagPrior& prior);

/// A step toward the prior under which these genes are likeliest. Early fits are too rough to tell the model's error.
void learnPrior(std::span<const LagEvidence> genes, bool withModelError, LagPrior& prior);

} // namespace veloscope
