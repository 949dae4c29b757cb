#pragma once

#include "core/project/project.h"
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace veloscope {

struct Content;

/// 0xRRGGBB.
using Rgb = std::uint32_t;

inline constexpr Rgb targetColour = 0xe8441c;
inline constexpr Rgb tabooColour = 0xd98cc0;
inline constexpr Rgb selectionColour = 0x7a3ff2;

/// The values that a scale spans, and whether some cells lie beyond.
struct ValueRange {
    double low = 0;
    double high = 1;
    bool valuesBelow = false;
    bool valuesAbove = false;
};

/// Leaves out the extreme percent at each end. With `fenceTail`, for times, it also ends three
/// interquartile ranges above the upper quartile. It is never empty.
ValueRange robustRange(std::span<const float> values, bool fenceTail);

/// A colour that stands for a category or a state, not for a number.
struct Swatch {

    enum class Role : std::uint8_t { Category, State, Target, Taboo, Tint }; ///< a tint has no entry in the legend

    std::string label;
    Rgb colour = 0;
    Role role = Role::Category;
    int cells = 0;
};

/// What colour each cell has, and what the legend says. The colour map is the scene's choice.
struct Colouring {
    enum class Scale : std::uint8_t { None, Sequential, Diverging };
    static constexpr int scaleSteps = 256;

    std::string title;
    Scale scale = Scale::None;
    ValueRange range;
    bool logarithmic = false;
    std::vector<Swatch> swatches;
    std::vector<std::int32_t> shades; ///< per cell: a step of the scale, or scaleSteps + its swatch
    std::vector<float> values;        ///< per cell, if there is a scale

    [[nodiscard]] bool isCategorical() const {
        return scale == Scale::None && !swatches.empty() && swatches[0].role == Swatch::Role::Category;
    }
    /// Negative for a cell that is on the scale.
    [[nodiscard]] int swatchOf(int cell) const { return shades[cell] - scaleSteps; }
    [[nodiscard]] CellSet cellsOf(int swatch) const;
};

/// Safe for colour-blind readers as far as the number of categories allows.
Rgb categoryColour(int index);

Colouring colourByColumn(const Column& column);
/// On a scale from 0 to 1; `without` labels the cells that have no value.
Colouring colourByShares(std::string title, std::vector<float> values, std::string without);
/// `quantity` is ConditionalTime, ReachProbability or ExitTime.
Colouring colourByHitting(const HittingTimes& times, ColourBy quantity, bool avoidsOtherFates);

constexpr bool allowsLogScale(ColourBy colourBy) {
    return colourBy == ColourBy::Spliced || colourBy == ColourBy::Unspliced || colourBy == ColourBy::Column;
}

/// "Target", or "Target: Beta" where its cells are a named set or a cluster.
std::string titleOfSet(const Project& project, const std::string& role, const CellSet& cells);

/// What the view state asks for; while that does not exist, the clusters, or else one colour.
std::shared_ptr<const Colouring> chooseColouring(const Content& content);

} // namespace veloscope
