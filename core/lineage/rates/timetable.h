#pragma once

#include "core/lineage/direction/lineages.h"

namespace veloscope {

/// When the cells pass each place of the directed segments. Each connected group of them starts at 0; a cycle
/// starts at a joint, and what leaves it does so after one turn.
class Timetable {
public:
    /// `speeds` are lengths per unit of time, one for each bin.
    Timetable(const Lineages& lineages, std::span<const double> speeds);

    /// NaN on a segment without direction.
    [[nodiscard]] double at(Place place) const;
    /// In radians from 0 to 2π; NaN off a cycle.
    [[nodiscard]] double phaseAt(Place place) const;
    /// What the user's hours refer to: one turn of the first cycle, else the longest lineage. 0 without either.
    [[nodiscard]] double reference() const { return reference_; }

private:
    struct Passage {
        std::vector<double> times; ///< at the edges of the bins
        double cycleStart = 0;
        double period = 0;
    };

    std::vector<Passage> passages_; ///< per segment
    double reference_ = 0;
};

} // namespace veloscope
