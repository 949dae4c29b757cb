#include "core/lineage/model.h"

#include <algorithm>
#include <cmath>

namespace veloscope {

std::vector<double> lineageTimes(const Lineages& lineages, const Rates& rates, double unit) {
    return mapped<double>(lineages.skeleton.places, [&](Place place) {
        return lineages.verdictAt(place).hasEvidence() ? unit * rates.timetable.at(place) : NAN;
    });
}

std::vector<Island> lineageIslands(const Lineages& lineages, const Rates& rates, bool haveVelocities) {
    const Skeleton& skeleton = lineages.skeleton;
    std::vector<Island> islands(skeleton.islandCount(), {{}, {}, haveVelocities && !lineages.anyDirected()});
    std::vector<char> cycles(islands.size());
    std::vector<double> ofJoint(skeleton.jointCount());
    for (int index = 0; index < skeleton.segmentCount(); ++index) {
        if (const Segment& segment = skeleton.segments[index]; lineages.verdicts[index].isDirected()) {
            islands[segment.island].timed = true;
            cycles[segment.island] |= std::isfinite(rates.timetable.phaseAt({index, 0})) ? 1 : 0;
            ofJoint[segment.to] = rates.timetable.at({index, 1});
        }
    }
    for (int cell = 0; const Place place : skeleton.places) {
        const Segment& segment = skeleton.segments[place.segment];
        islands[segment.island].cells.push_back(cell++);
        if (cycles[segment.island] != 0) {
            const double time = rates.timetable.at(place);
            islands[segment.island].cycleTimes.push_back(
                std::isnan(time) ? std::max(ofJoint[segment.from], ofJoint[segment.to]) : time);
        }
    }
    std::erase_if(islands, [](const Island& island) { return island.cells.empty(); });
    return islands;
}

} // namespace veloscope
