#pragma once

#include "core/contrast/markers.h"
#include "ui/model/content/content.h"

namespace veloscope {

struct DotPlot {
    std::vector<std::string> genes; ///< those of ViewState::dotGenes that the data have
    ClusterExpression expression;   ///< a row for each category of the clusters
};

/// Null without genes or clusters.
std::shared_ptr<const DotPlot> prepareDotPlot(const Content& content, const Content& previous,
                                              const Progress& progress);

/// A few markers of each cluster, as many as a dot plot can show; none without clusters.
std::vector<std::string> genesForDotPlot(const Analysis& analysis, const Progress& progress);

} // namespace veloscope
