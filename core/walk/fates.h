#pragma once

#include "core/walk/ends.h"

namespace veloscope {

struct Fates {
    std::vector<EndRegion> ends; ///< no cell is in two tips, and no two have one name
    /// Cells × ends: the chance of reaching each before the others. A row is 0 where no end can be reached.
    Matrix<float> probabilities;
    double crossing = 0; ///< the typical steps from the roots to an end: the length of a lineage. 0 if there is none.
};

/// What becomes of two found ends that touch and lie in one cluster. Peaks of a walk are then one end, but the tips of
/// two lineages stay two, however coarse the clusters are.
enum class Namesakes : std::uint8_t { Apart, Joined };

/// Names the ends that have no name after their clusters.
/// Of cells in several tips, the last end keeps them. Found ends are ordered by their walks.
Fates findFates(const Walk& walk, std::vector<EndRegion> ends, const Column* clusters, Namesakes namesakes,
                const Progress& progress);

/// 1 less the entropy of each cell's fates over its largest value: 0 undecided, 1 committed. NaN where there is no
/// fate.
std::vector<double> commitmentOf(const Fates& fates);

/// The end that each cell is in.
Column endColumn(const Fates& fates, int cellCount);

} // namespace veloscope
