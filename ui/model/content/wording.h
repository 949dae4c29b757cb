#pragma once

// What results are called, and what they mean, wherever the user meets them.

#include "core/project/project.h"
#include "core/project/result_columns.h"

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
     "Exit time, k"},
}};

/// Null unless the colours are those of a hitting quantity.
const HittingQuantity* quantityOf(ColourBy colourBy);

struct Rate {
    std::string_view key; ///< for ViewState::rate
    const char* name;
    const char* axisTitle;
    Interval GeneRates::* interval;
};

inline constexpr std::array<Rate, 5> geneRates{{
    {"half_life", "Half-life", "Half-life", &GeneRates::halfLife},
    {"gamma_over_beta", "Degradation / splicing (γ/β)", "γ/β", &GeneRates::gammaOverBeta},
    {"alpha_over_beta", "Transcription / splicing (α/β)", "α/β", &GeneRates::alphaOverBeta},
    {"steady_ratio", "Steady ratio (u/s)", "Steady ratio u/s", &GeneRates::steadyRatio},
    {"switch_time", "Switch time", "Switch time (1/β)", &GeneRates::switchTime},
}};

/// The one that the embedding is coloured by, else the conditional time.
ColourBy hittingQuantity(const ViewState& view);

/// How genes are told of, which depends on what the analysis knows of them.
struct GeneWording {
    std::span<const Rate> offered; ///< the first leads
    std::vector<int> described;    ///< places in geneRates
    const char* caveat;
    const char* timeTitle;
    const char* timeReading;
    const char* phaseReading; ///< empty if the cells have no known way along a gene's curve
    const char* interval = "95% interval";
    const char* noLineages = ""; ///< why the model has none
};

const GeneWording& geneWording(const Analysis& analysis);

/// The one that the view asks for, if the analysis has it.
const Rate& shownRate(const Project& project);

/// To follow the title of a time: " (h)", or what lasts 1, " (lineage = 1)". Empty where the unit is arbitrary.
QString timeUnit(const Analysis& analysis);
/// For data in which no segment has one.
QString howToGiveDirection(const Analysis& analysis);
/// Of the axis of trends, which is a pseudotime where a direction is only given.
QString trendTimeTitle(const Analysis& analysis);
/// "Half-life (h)", "γ/β".
QString titleOf(const Rate& rate, const Analysis& analysis);

/// A gene as the user meets it: by the lineage model if the analysis has one, else by the per-gene model.
struct GeneSummary {
    GeneRates rates;
    double explained = NAN;
    int rank = -1; ///< of its status, from 0 for a good fit; -1 if it is not analysed
    QString status;
    QString reason;
    bool good = false;
    double merit = NAN; ///< higher for genes that are more worth a first look: well described and with sure rates
};

GeneSummary summaryOf(const Analysis& analysis, const GeneFit& fit, const LagFit* lag);
/// The status's reason on the first line, then the rates.
QString describeGene(const GeneSummary& gene, const Analysis& analysis);

/// "Latent time" for latent_time; a column of the user's keeps its name.
std::string columnTitle(std::string_view name);

/// What the embedding's colours show, in a few words and in a sentence.
QString colouringTitle(const ViewState& view, const Analysis& analysis);
QString colouringMeaning(const ViewState& view);

} // namespace veloscope
