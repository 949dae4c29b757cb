#pragma once

#include "core/walk/walk.h"

#include <vector>

namespace veloscope {

/// A place where the flow ends.
struct EndRegion {
    CellSet tip;    ///< its last cells
    CellSet branch; ///< all cells past the point where it parts from the next end
    /// How many end there, if one starts in each cell; 0 for an end that the user chose. Rough until findFates().
    double walks = 0;
    std::string name{};
};

// Both give the end that gathers most walks first, and no names.

/// Without lineages: the peaks of latent time.
std::vector<EndRegion> endRegions(const Walk& walk, const Progress& progress);
/// Where the directed segments end, and the open branches off them that keep their walks.
std::vector<EndRegion> endRegions(const Lineages& lineages, const Walk& walk, const Progress& progress);

/// The tips of all ends but those that `target` holds a quarter of.
CellSet tipsOutside(const std::vector<EndRegion>& ends, const CellSet& target, int cellCount);

/// The same without the ends whose branch holds a quarter of `target`: it lies on the way to them.
CellSet competingTips(std::vector<EndRegion> ends, const CellSet& target, int cellCount);

} // namespace veloscope
