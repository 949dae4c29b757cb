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
    std::vector<int> endClusters; ///< the swatch of each end among the clusters, or -1
};

/// The end that the view names, or else the first. The analysis must have some.
int chosenEnd(const Project& project);

/// With more fates than this, colours alone no longer tell them apart.
inline constexpr std::size_t fewFates = 6;

/// The lineages whose curves of the genes get a colour, a band and a name: all of a few, or of many the chosen one and
/// those in which a gene ends farthest from its usual level.
std::vector<int> featuredRoutes(const Content& content);
Rgb colourOfRoute(const Content& content, int route);

Colouring colourByFate(const Fates& fates, int end);
/// The hue of each cell's likeliest fate, the paler the less likely.
Colouring colourByFates(const Fates& fates, const LineageKey& key);

/// Gives `content` its key and paths. It must have its clusters.
void addFates(Content& content, const Content& previous, const Progress& progress);

} // namespace veloscope
