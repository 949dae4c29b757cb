#pragma once

// The last stage of the lineage model. Whatever transcription does, ds/dt = βu − γs says that along a lineage
//
//     u(τ) = c(τ) · (b + a · (s(τ) + ℓ · ω(τ) · s′(τ))).
//
// A gene has its trend s, its steady ratio a, its lag ℓ = 1/γ and its background b. All genes share the speed ω and the
// rate c at which introns are counted. It is fitted to raw counts summed in bins, which are independent.

#include "core/lineage/rates/lag_prior.h"
#include "core/lineage/rates/timetable.h"

namespace veloscope {

struct TrendDesign;
struct Trends;

struct RateOptions {
    int sharingGenes = 300; ///< those from which ω, c and the prior are learnt. More change little, and take longer.
    int rounds = 7;         ///< of that learning. More bring it nearer to its optimum.
};

enum class LagStatus : std::uint8_t { Ok, TooFewCounts, Flat, Misfit, Differs };

struct LagStatusText {
    std::string_view key; ///< in `lineage_status`
    std::string_view label;
    std::string_view reason;
};

/// In the order of LagStatus.
inline constexpr std::array<LagStatusText, 5> lagStatusTexts{{
    {"ok", "fitted", "One half-life describes how spliced RNA follows unspliced RNA along the lineages."},
    {"too_few_counts", "too few counts",
     "The lineages have too few spliced or unspliced counts of this gene for a half-life."},
    {"flat", "hardly changes", "The gene hardly changes along the lineages, so nothing shows how fast it could."},
    {"misfit", "not described",
     "Spliced RNA does not simply follow unspliced RNA in this gene. Do not rely on its rates."},
    {"differs", "rates differ",
     "The ratio of unspliced to spliced RNA differs between parts of the lineages, so its rates are only an average."},
}};
constexpr const LagStatusText& textOf(LagStatus status) { return lagStatusTexts[static_cast<std::size_t>(status)]; }

struct LagFit {
    LagStatus status = LagStatus::TooFewCounts;
    Interval halfLife;
    Interval steadyRatio;
    double background = 0;    ///< b, in counts per cell
    double explained = 0;     ///< the share of the variation of s between bins that is the trend
    std::vector<float> trend; ///< coefficients of s in counts per cell; empty unless the gene changes

    [[nodiscard]] bool changes() const { return !trend.empty(); }
};

/// What all genes share, in each bin of the skeleton.
struct SharedRates {
    std::vector<double> speeds;      ///< ω; a typical one where there is no evidence
    std::vector<double> intronRates; ///< c
    LagPrior prior;
};

/// Its unit of time is Timetable::reference().
struct Rates {
    std::shared_ptr<const TrendDesign> design;
    SharedRates shared;
    Timetable timetable;
    std::vector<LagFit> genes; ///< one for each gene of the trends
};

Rates fitRates(const Lineages& lineages, const Trends& trends, const RateOptions& options, const Progress& progress);

/// How many genes have which status.
std::string summarise(const Rates& rates);

/// A gene in one bin, in counts per cell. Its u is as if introns were counted alike everywhere.
struct TrendPoint {
    Place place;
    Abundance fitted;
    Abundance variance; ///< of the fitted point
    double covariance = 0;
    double velocityError = 0;
    Abundance observed;
    Abundance observedError; ///< NaN in a bin without cells

    /// Half the width of the 95% band.
    [[nodiscard]] Abundance reach() const;
};

struct GeneTrend {
    LagFit fit;
    std::vector<TrendPoint> points; ///< segment by segment; empty for too few counts
};

/// Any genes of the Dataset, ascending, with all that is drawn of them. None if no segment has evidence.
std::vector<GeneTrend> geneTrends(const PreparedCells& cells, const Lineages& lineages, const Rates& rates,
                                  std::span<const int> genes, const Progress& progress);

} // namespace veloscope
