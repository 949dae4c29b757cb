#pragma once

#include "core/data/progress.h"
#include "ui/model/content/places.h"

#include <span>
#include <vector>

namespace veloscope {

/// Points in the direction of the flow, a fixed step apart, with the cells' mean certainty at each.
struct Streamline {
    std::vector<Point> points;
    std::vector<float> certainty;
};

struct GridArrow {
    Point place;
    Point vector; ///< at most 1 long
    float certainty = 1;
};

struct FlowLevel {
    float spacing = 0;
    std::vector<Streamline> streamlines;
    std::vector<GridArrow> arrows;
};

/// The cells' arrows, averaged. It is traced at several spacings, widest first, so that a small panel
/// and a close zoom both find one that suits them without waiting.
struct Flow {
    std::vector<FlowLevel> levels;

    [[nodiscard]] const FlowLevel& nearest(double spacing) const;
};

/// `arrows` has a row for each cell, in the source embedding's units. `certainty` may be empty.
Flow traceFlow(const Places& places, const Matrix<float>& arrows, std::span<const float> certainty,
               const Progress& progress);

} // namespace veloscope
