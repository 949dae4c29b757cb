#pragma once

#include "ui/model/content/content.h"
#include "ui/model/content/coordinates.h"
#include "ui/model/content/space_flow.h"

namespace veloscope {

/// The cells in three dimensions, moved and scaled so that nearly all lie in a ball of diameter 1 about the origin.
struct SpaceContent {
    std::shared_ptr<const Projection> projection;
    std::vector<SpacePoint> ofCell; ///< NaN for a cell without a place
    std::vector<SpaceCurve> streamlines;
    std::vector<SpaceCurve> lineages; ///< a few points along each segment
};

/// Sets `space`, if the view asks for it, and `spaceUmap`.
void addSpace(Content& content, const Content& previous, const Progress& progress);

} // namespace veloscope
