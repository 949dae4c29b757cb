#pragma once

// What can be drawn over the embedding besides the flow.

#include "ui/model/content/embedding.h"
#include "ui/scenes/parts/name_layout.h"
#include "ui/scenes/parts/view.h"

namespace veloscope {

using Spots = std::vector<std::pair<QRectF, QString>>;

/// Each segment as a line that tells its trust, with arrowheads if it has a direction; and a ring round each
/// unplaced cell.
Spots drawLineages(Sketch& sketch, const Style& style, const Mapping& mapping, const Content& content);
/// The nearest place on a line, if there is one within `reach`.
std::optional<LinePick> lineNear(const DrawnLineages& lineages, Point point, float reach);
/// Keeps all later names off the lines, and writes the support beside those that not every resample has.
void nameSupports(Sketch& sketch, const Style& style, const Mapping& mapping, const DrawnLineages& lineages,
                  NameLayout& names);
std::vector<LegendEntry> lineageKey(const Style& style, const DrawnLineages& lineages);

/// An arrow as wide as each step's flux, and a ring round the cluster where most of the choice is made.
Spots drawPaths(Sketch& sketch, const Style& style, const Mapping& mapping, const Content& content);
std::vector<LegendEntry> pathKey(const Style& style, const TransitionPaths& paths);

} // namespace veloscope
