#pragma once

#include "ui/model/content/colouring.h"
#include "ui/model/content/places.h"

namespace veloscope {

/// A lineage or an end has the colour of the cluster in which it ends, unless another already has that.
struct LineageKey {
    std::vector<Route> routes;
    std::vector<std::string> routeNames;
    std::vector<Rgb> routeColours;
    std::vector<int> routeOfSegment; ///< -1 where several pass, or none
    std::vector<Rgb> endColours;
};

/// The ends on a circle of radius 1, and each cell at the mean of theirs by its chances. Between just two ends, the
/// cells rise with latent time.
struct FateCircle {
    std::vector<Point> ends;
    std::vector<Point> ofCell; ///< NaN for a cell without a fate
    std::vector<Point> shuffled;
};

/// The genes that change most along one lineage, in the order in which they peak.
struct Cascade {
    std::string lineage;
    std::vector<std::string> genes;
    double start = 0; ///< in shared time
    double end = 1;
    Matrix<float> levels;   ///< genes × even steps of time, each from 0 to 1
    std::vector<int> ranks; ///< by how much each changes, from 0

    [[nodiscard]] Cascade strongest(int count) const;
};

/// The end that the view names, or else the first. The analysis must have some.
int chosenEnd(const Project& project);

Colouring colourByFate(const Fates& fates, int end);
/// The hue of each cell's likeliest fate, the paler the less likely.
Colouring colourByFates(const Fates& fates, const LineageKey& key);

/// Gives `content` its key, circle, paths and cascade. It must have its clusters.
void addFates(Content& content, const Content& previous, const Progress& progress);

} // namespace veloscope
