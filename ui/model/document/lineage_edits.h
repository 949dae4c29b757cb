#pragma once

// From what the user points at to an edit of the lineages, which can be undone. `shown` is the analysis that is drawn.

#include "ui/model/content/places.h"
#include "ui/model/document/document.h"

namespace veloscope {

/// A place on a line of the graph.
struct LinePlace {
    int segment = 0;
    float along = 0;
};

/// Where a point of the embedding lies on a segment, by the nearest of its cells.
LinePlace placeOnSegment(const Analysis& shown, const Places& places, int segment, Point point);

/// The cells within `radius` of a stroke, in groups along it. One that ends where it began closes a cycle. Empty if
/// it passes too few cells.
std::vector<CellSet> cellsAlongStroke(const Places& places, std::span<const Point> stroke, float radius);

void drawStroke(Document& document, const Analysis& shown, std::span<const CellSet> groups);
/// Throws an Error as lineageThrough() does.
void drawThroughClusters(Document& document, const Analysis& shown, const Column& clusters, std::span<const int> codes);
void addBranchTo(Document& document, const CellSet& cells);
void cutSegment(Document& document, const Analysis& shown, LinePlace place);
/// It leads from the first place to the second, unless the first is a start and the second an end.
void joinSegments(Document& document, const Analysis& shown, LinePlace first, LinePlace second);
void reverseSegment(Document& document, const Analysis& shown, int segment);
void removeSegment(Document& document, const Analysis& shown, int segment);
void discardLineageEdits(Document& document);

/// Starts the lineages at these cells; none leaves that to the data.
void setRoots(Document& document, const CellSet& cells);

} // namespace veloscope
