#pragma once

#include "core/data/dataset.h"

namespace veloscope {

inline constexpr const char* ownClustersKey = "named_clusters";

/// The clusters as the user has edited them. Cells go by name, so the labels outlast other thresholds and subsets.
struct OwnClusters {
    std::vector<std::string> cells;
    Column labels; ///< a row for each of `cells`

    /// For these cells; strangers have no label.
    [[nodiscard]] Column labelsOf(const Dataset& data) const;
};

/// Takes the categories that no cell has out of the column.
void dropEmptyCategories(Column& column);

} // namespace veloscope
