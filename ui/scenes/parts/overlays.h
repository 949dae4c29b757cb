#pragma once

// What can be drawn over the embedding besides the flow.

#include "ui/model/content/embedding.h"
#include "ui/scenes/parts/view.h"

namespace veloscope {

using Spots = std::vector<std::pair<QRectF, QString>>;

/// Each segment as a line that tells its trust, with arrowheads if it has a direction.
Spots drawLineages(Sketch& sketch, const Style& style, const Mapping& mapping, const Content& content);
std::vector<LegendEntry> lineageKey(const Style& style, std::vector<SegmentLine> lines);

/// An arrow as wide as each step's flux, and a ring round the cluster where most of the choice is made.
Spots drawPaths(Sketch& sketch, const Style& style, const Mapping& mapping, const Content& content);
std::vector<LegendEntry> pathKey(const Style& style, const TransitionPaths& paths);

} // namespace veloscope
