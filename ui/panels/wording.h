#pragma once

#include "core/pipeline/project.h"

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
    {ColourBy::ExitTime, "Steps to either set",
     "The mean number of steps until a walk enters either set, so cells near the taboo set look close too.",
     "The paper's exit time, k"},
}};

/// It is one that the analysis computes.
bool isResultColumn(const std::string& name);
/// "Latent time" for latent_time; a column of the user's keeps its name.
QString columnLabel(const std::string& name);

/// What the embedding's colours show, in a few words and in a sentence.
QString colouringTitle(const ViewState& view);
QString colouringMeaning(const ViewState& view);

/// The cell columns that hold numbers.
std::vector<std::string> numericColumnNames(const Analysis& analysis);

} // namespace veloscope
