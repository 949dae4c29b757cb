#pragma once

#include "ui/model/content/content.h"
#include "ui/model/content/flow.h"

namespace veloscope {

/// One group's part of the embedding.
struct SplitPanel {
    std::string name;
    int cells = 0;
    std::vector<Point> shuffled; ///< as Places::shuffled, with NaN for the other groups' cells
    Flow flow;                   ///< of its own cells' arrows; no levels until there is a walk
};

struct Split {
    std::vector<std::int32_t> panelOfCell; ///< -1 for a cell without a value
    std::vector<SplitPanel> panels;
    std::string problem; ///< why there are none
};

/// The groups that the view splits by; no categories if there are none or too many.
Column splitGroups(const Project& project);

/// Null unless the view asks for one. `content` must have its embedding, if there is any.
std::shared_ptr<const Split> prepareSplit(const Content& content, const Content& previous, const Progress& progress);

} // namespace veloscope
