#pragma once

#include "core/contrast/differences.h"
#include "core/pipeline/analysis.h"

#include <array>

namespace veloscope {

enum class Measure : std::uint8_t { FateShare, Progress, HittingTime, HalfLife, SteadyRatio, Expression, Trend };

struct MeasureText {
    std::string_view key; ///< in the column `measure`
    std::string_view label;
    std::string_view unit;
};

/// In the order of Measure.
inline constexpr std::array<MeasureText, 7> measureTexts{{
    {"fate_share", "Share of each fate", "ln odds"},
    {"progress", "Progress", "share of the lineage"},
    {"hitting_time", "Steps to the target", "steps"},
    {"half_life", "Half-life", "log2"},
    {"steady_ratio", "Unspliced over spliced", "log2"},
    {"expression", "Expression", "log2"},
    {"trend", "Trend", "log2, end over start"},
}};
constexpr const MeasureText& textOf(Measure measure) { return measureTexts[static_cast<std::size_t>(measure)]; }

struct ComparedMeasure {
    Measure measure = Measure::FateShare;
    std::vector<ReplicateFigures> items;
    std::vector<GroupDifference> differences; ///< those of genes by their p value, or else by their size
};

struct Comparison {
    StudyDesign design;
    std::vector<ComparedMeasure> measures; ///< those that these data allow
    std::vector<std::string> warnings;     ///< with the design's
};

/// The analysis must be complete. `times` may be null. Throws an Error as designStudy() does, or if nothing can be
/// compared.
Comparison compareGroups(const Analysis& analysis, const CompareOptions& options, const HittingTimes* times,
                         const Progress& progress);

} // namespace veloscope
