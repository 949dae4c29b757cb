#include "core/walk/cluster_times.h"

#include "core/preprocess/groups.h"
#include "core/walk/hitting.h"

#include <cmath>

namespace veloscope {

ClusterTimes clusterTimes(const Walk& walk, const std::vector<EndRegion>& ends, const Column& clusters,
                          const Progress& progress) {
    const Sparse<double>& transitions = walk.transitions;
    const int count = static_cast<int>(clusters.categories.size());
    const std::vector<CellSet> members = cellsOfGroups(clusters);
    ClusterTimes table{{count, count, NAN}, {count, count, NAN}};
    for (int to = 0; to < count; ++to) {
        progress.report("timing the ways between clusters", static_cast<double>(to) / count);
        if (members[to].empty()) {
            continue;
        }
        const HittingTimes times =
            hittingTimes(transitions, members[to], tipsOutside(ends, members[to], transitions.rows), {}, progress);
        for (int from = 0; from < count; ++from) {
            double arrivals = 0;
            double steps = 0;
            for (const int cell : members[from]) {
                if (std::isfinite(times.conditionalTime[cell])) {
                    arrivals += times.reachProbability[cell];
                    steps += times.reachProbability[cell] * times.conditionalTime[cell];
                }
            }
            table.chance(from, to) = arrivals / static_cast<double>(members[from].size());
            if (table.chance(from, to) > hardlyReached) {
                table.steps(from, to) = steps / arrivals;
            }
        }
    }
    return table;
}

} // namespace veloscope
