#pragma once

#include "ui/model/content/places.h"

#include <vector>

namespace veloscope {

/// Closed curves around a set of cells; each ends with its first point.
struct Outline {
    int cells = 0;
    std::vector<std::vector<Point>> loops;
};

Outline outlineOf(const Places& places, const CellSet& cells);

} // namespace veloscope
