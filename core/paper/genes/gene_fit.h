#pragma once

#include "core/paper/genes/curve.h"

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

namespace veloscope {

enum class Estimator : std::uint8_t { Marginal, Projection };

/// What each option does is told once, in pipeline/settings.cpp.
struct FitOptions {
    Stage stage = Stage::Auto;
    Estimator estimator = Estimator::Marginal;
};

enum class FitStatus : std::uint8_t { Ok, NotAnalysed, TooFewCounts, NoVariation, Unrelated, PoorFit };

/// The word in `fit_status`: "ok", "too_few_counts".
std::string_view statusKey(FitStatus status);
/// Two or three words for a table, and a sentence that says why.
std::string_view statusLabel(FitStatus status);
std::string_view statusReason(FitStatus status);
/// "on", "off", "switch".
std::string_view stageKey(Stage stage);

enum CurveLog : std::uint8_t { LogAlpha, LogGamma, LogScale, LogSwitch, LogBasal, LogDuration };
inline constexpr int curveParameters = 6;

/// Everything after `status` means something only if the gene has a curve.
struct GeneFit {
    int gene = -1; ///< place in the Dataset
    FitStatus status = FitStatus::NotAnalysed;
    Estimator estimator = Estimator::Marginal;
    Curve curve;
    Abundance noise; ///< standard deviations of cells about the curve, on average over the cells
    /// Counts are noisier where they are higher. They are fitted as √(x + rootOffset), which has the constant
    /// noise `rootNoise`. The offset is 0 for values that are fitted as they stand.
    double rootOffset = 0;
    Abundance rootNoise;
    double waitingShare = 0;  ///< the time prior's extra mass at time 0
    double explained = 0;     ///< share of the variance of (u, s) that the curve explains
    double logLikelihood = 0; ///< per cell
    bool smoothed = false;    ///< fitted to neighbourhood means of counts
    bool ambiguous = false;   ///< induction and repression fit about equally well
    Interval alphaOverBeta;
    Interval gammaOverBeta;
    Interval steadyRatio;
    Interval switchTime;
    /// Row-major, of the curve's parameters: zero for those not fitted, NaN throughout if not determined.
    std::array<double, std::size_t{curveParameters} * curveParameters> covariance{};

    /// The standard deviations of cells about this point of the curve.
    [[nodiscard]] Abundance noiseAt(Abundance point) const;
    [[nodiscard]] double logCovariance(int a, int b) const { return covariance[a * curveParameters + b]; }
    /// Only these genes have a velocity in this model.
    [[nodiscard]] bool ok() const { return status == FitStatus::Ok; }
    [[nodiscard]] bool hasCurve() const { return ok() || status == FitStatus::PoorFit; }
};

/// One for each of PreparedCells::genes, in that order.
using GeneFits = std::vector<GeneFit>;

} // namespace veloscope
