#pragma once

#include "ui/model/content/gene_content.h"

namespace veloscope {

/// Along the lineages, or else along the gene's own time. `shown` is that gene's content, complete but for its groups.
/// Empty unless the view is split. As in the comparison, a batch's rates are not taken out: with a batch for each
/// sample they would hide what differs.
std::vector<GroupTrend> groupTrends(const Project& project, int gene, const GeneContent& shown);

} // namespace veloscope
