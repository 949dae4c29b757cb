#pragma once

// From measures and scores to what becomes of each droplet: it is sound, flagged or set aside.

#include "core/quality/own_calls.h"
#include "core/quality/quality.h"

#include <limits>

namespace veloscope {

/// The first four have limits, beyond which cells are set aside. The scores have a threshold for flagging.
enum class DropletMeasure : std::uint8_t { Total, Genes, Mitochondrial, Unspliced, DoubletScore, DamageScore };
inline constexpr int limitedMeasures = 4;

/// For each cell of the input. The two shares are in per cent. Empty if the data have no such measure.
std::vector<double> valuesOf(const Quality& quality, DropletMeasure measure);

struct Limits {
    double low = 0;
    double high = std::numeric_limits<double>::infinity();

    /// A missing value passes.
    [[nodiscard]] bool excludes(double value) const { return value < low || value > high; }
    bool operator==(const Limits&) const = default;
};

inline constexpr double leastScoreThreshold = 0.01;

/// What each option does is told once, in pipeline/settings.cpp.
struct ScreeningOptions {
    std::array<Limits, limitedMeasures> limits{};
    double doubletThreshold = 0.5;
    double damageThreshold = 0.5;
    bool dropDoublets = false;
    bool dropDamaged = false;

    [[nodiscard]] bool drops(Fault fault) const {
        return fault == Fault::Doublet ? dropDoublets : fault == Fault::Damaged && dropDamaged;
    }
    [[nodiscard]] bool flagsAny() const { return std::min(doubletThreshold, damageThreshold) < 1; }
};

/// Counted as in the input.
struct Screening {
    std::vector<Fault> faults; ///< per cell
    CellSet keptSound;         ///< by the user
    CellSet beyondLimits;
    CellSet dropped; ///< for their faults, within the limits
    CellSet flagged; ///< with a fault, and neither of those
};

/// The `sound` cells get no fault, whatever their scores.
Screening screenDroplets(const Quality& quality, const ScreeningOptions& options, const CellSet& sound);

} // namespace veloscope
