#pragma once

#include "core/lineage/direction/lineages.h"
#include "ui/model/content/colouring.h"
#include "ui/model/content/content.h"

namespace veloscope {

/// A lineage or an end has the colour of the cluster in which it ends, unless another already has that.
struct LineageKey {
    std::vector<Route> routes;
    std::vector<std::string> routeNames;
    std::vector<Rgb> routeColours;
    std::vector<int> routeOfSegment; ///< -1 where several pass, or none
    std::vector<Rgb> endColours;
};

/// The end that the view names, or else the first. The analysis must have some.
int chosenEnd(const Project& project);

Colouring colourByFate(const Fates& fates, int end);
/// The hue of each cell's likeliest fate, the paler the less likely.
Colouring colourByFates(const Fates& fates, const LineageKey& key);

/// Gives `content` its key and paths. It must have its clusters.
void addFates(Content& content, const Content& previous, const Progress& progress);

} // namespace veloscope
