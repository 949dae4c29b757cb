#pragma once

#include "ui/model/content/places.h"

namespace veloscope {

/// A place on a line of the lineages.
struct LinePick {
    int segment = 0;
    Point point; ///< among the cells' Places
};

} // namespace veloscope
