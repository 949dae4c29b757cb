#include "core/pipeline/end_support.h"

#include "core/data/name_lists.h"
#include "core/lineage/direction/lineages.h"
#include "core/walk/fates.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace veloscope {

std::vector<double> endSupports(const Analysis& analysis) {
    return mapped<double>(analysis.fates->ends,
                          [&](const EndRegion& end) { return analysis.trajectory().supportOf(end); });
}

std::vector<OfferedEnd> offeredEnds(const Analysis& analysis) {
    if (!analysis.fates || !analysis.trajectory().anyDirected()) {
        return {};
    }
    std::vector<PossibleEnd> possible = keptIf(analysis.trajectory().possibleEnds, [&](const PossibleEnd& tip) {
        return std::ranges::none_of(analysis.fates->ends,
                                    [&](const EndRegion& end) { return std::ranges::includes(end.tip, tip.cells); });
    });
    std::ranges::stable_sort(possible, std::greater(), &PossibleEnd::support);
    auto names = mapped<std::string>(
        possible, [&](const PossibleEnd& tip) { return commonestCluster(clustersOf(analysis), tip.cells); });
    tellApart(names, "Tip");
    return tabulate<OfferedEnd>(possible.size(), [&](int index) {
        return OfferedEnd{names[index], possible[index].cells, possible[index].support};
    });
}

std::string withSupport(const std::string& name, double support) {
    return std::isnan(support) ? name : fmt::format("{} (support {:.0f}%)", name, 100 * support);
}

std::string describeEndSupports(const Analysis& analysis) {
    std::vector<std::string> unsure;
    for (std::size_t end = 0; const double support : endSupports(analysis)) {
        if (const std::string& name = analysis.fates->ends[end++].name; support < 1) {
            unsure.push_back(withSupport(name, support));
        }
    }
    const auto offered = mapped<std::string>(offeredEnds(analysis),
                                             [](const OfferedEnd& end) { return withSupport(end.name, end.support); });
    std::vector<std::string> sentences;
    if (!unsure.empty()) {
        sentences.push_back(fmt::format("Ends that not every resample has: {}.", fmt::join(unsure, ", ")));
    }
    if (!offered.empty()) {
        sentences.push_back(fmt::format("Possible ends, too doubtful to be used: {}.", fmt::join(offered, ", ")));
    }
    return fmt::format("{}", fmt::join(sentences, " "));
}

} // namespace veloscope
