#pragma once

// What results are called, and what they mean, wherever the user meets them.

#include "core/project/project.h"

#include <QString>

#include <array>

namespace veloscope {

struct HittingQuantity {
    ColourBy colourBy;
    const char* name;
    const char* meaning;
    const char* symbol;
};

inline constexpr std::array<HittingQuantity, 3> hittingQuantities{{
    {ColourBy::ConditionalTime, "Steps to reach the target",
     "The mean number of steps from a cell to the target, among the walks that avoid the taboo set.",
     "Conditional hitting time, w/h"},
    {ColourBy::ReachProbability, "Chance of reaching the target",
     "The chance that a walk from a cell arrives at the target before it touches the taboo set.",
     "Reach probability, h"},
    {ColourBy::ExitTime, "Steps to target or taboo",
     "The mean number of steps until a walk enters either set, so cells near the taboo set look close too.",
     "The paper's exit time, k"},
}};

/// Null unless the colours are those of a hitting quantity.
const HittingQuantity* quantityOf(ColourBy colourBy);

struct Rate {
    std::string_view key; ///< for ViewState::rate
    const char* name;
    const char* axisTitle;
    Interval GeneFit::* interval;
};

inline constexpr std::array<Rate, 4> geneRates{{
    {"gamma_over_beta", "Degradation / splicing (γ/β)", "γ/β", &GeneFit::gammaOverBeta},
    {"alpha_over_beta", "Transcription / splicing (α/β)", "α/β", &GeneFit::alphaOverBeta},
    {"steady_ratio", "Steady ratio (u/s)", "Steady ratio u/s", &GeneFit::steadyRatio},
    {"switch_time", "Switch time", "Switch time (1/β)", &GeneFit::switchTime},
}};

/// The genes were fitted to averages over neighbours, which biases γ/β (see docs/validation.md).
bool fitsAverages(const Analysis& analysis);
/// The status's reason on the first line, then the intervals and, if the fit is to averages, a caution.
QString describeFit(const GeneFit& fit, bool toAverages);

/// It is one that the analysis computes.
bool isResultColumn(std::string_view name);
/// "Latent time" for latent_time; a column of the user's keeps its name.
std::string columnTitle(std::string_view name);

/// What the embedding's colours show, in a few words and in a sentence.
QString colouringTitle(const ViewState& view);
QString colouringMeaning(const ViewState& view);

} // namespace veloscope
