#include "core/walk/lineage_time.h"

#include "core/data/statistics.h"
#include "core/markov/graph.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

void stretchTo(std::vector<double>& times, const CellSet& cells, double from, double to) {
    const auto [first, last] = std::ranges::minmax(cells, {}, [&](int cell) { return times[cell]; });
    const double low = times[first];
    const double range = times[last] - low;
    for (const int cell : cells) {
        times[cell] = std::lerp(from, to, range > 0 ? (times[cell] - low) / range : 0);
    }
}

/// Each island gets the part of 0 to 1 that its cells' known times have of all. False if those are all alike.
bool orderIslands(std::vector<double>& times, std::span<const CellSet> islands, const std::vector<double>& known) {
    const double first = quantile(known, 0);
    const double range = quantile(known, 1) - first;
    if (islands.size() < 2 || !(range > 0)) {
        return false;
    }
    for (const CellSet& island : islands) {
        std::vector<double> own(island.size());
        std::ranges::transform(island, own.begin(), [&](int cell) { return (known[cell] - first) / range; });
        if (const double start = quantile(own, 0.05); std::isfinite(start)) {
            stretchTo(times, island, start, quantile(own, 0.95));
        }
    }
    return true;
}

/// No walk can time a cycle, as every cell of it comes both before and after every other.
void timeByClock(Walk& walk, const CellSet& island, const Lineages& lineages, const Timetable& timetable) {
    const Skeleton& skeleton = lineages.skeleton;
    std::vector<double> ofJoint(skeleton.jointCount());
    for (int index = 0; index < skeleton.segmentCount(); ++index) {
        if (lineages.verdicts[index].isDirected()) {
            ofJoint[skeleton.segments[index].to] = timetable.at({index, 1});
        }
    }
    for (const int cell : island) {
        const Segment& segment = skeleton.segments[skeleton.places[cell].segment];
        const double time = timetable.at(skeleton.places[cell]);
        walk.latentTime[cell] = std::isnan(time) ? std::max(ofJoint[segment.from], ofJoint[segment.to]) : time;
    }
    CellSet byTime = island;
    std::ranges::stable_sort(byTime, {}, [&](int cell) { return walk.latentTime[cell]; });
    std::erase_if(walk.roots, [&](int root) { return std::ranges::binary_search(island, root); });
    std::copy_n(byTime.begin(), byTime.size() / 100 + 1, std::back_inserter(walk.roots));
    std::ranges::sort(walk.roots);
}

} // namespace

void keepTimeToLineages(Walk& walk, const Lineages& lineages, const Timetable& timetable, const Knowledge& knowledge) {
    const Skeleton& skeleton = lineages.skeleton;
    std::vector<CellSet> islands(skeleton.islandCount());
    for (int cell = 0; cell < std::ssize(skeleton.places); ++cell) {
        islands[skeleton.segments[skeleton.places[cell].segment].island].push_back(cell);
    }
    std::erase(islands, CellSet());
    const std::vector<char> isRoot = membership(knowledge.roots, static_cast<int>(skeleton.places.size()));
    for (const CellSet& island : islands) {
        const bool rooted = std::ranges::any_of(island, [&](int cell) { return isRoot[cell] != 0; });
        const bool directed =
            std::ranges::any_of(island, [&](int cell) { return lineages.verdictAt(cell).isDirected(); });
        if (!rooted && std::ranges::any_of(
                           island, [&](int cell) { return std::isfinite(timetable.phaseAt(skeleton.places[cell])); })) {
            timeByClock(walk, island, lineages, timetable);
        }
        const bool timed = rooted || directed || !lineages.anyDirected();
        stretchTo(walk.latentTime, island, 0, timed ? 1 : 0);
        if (!timed && !std::ranges::includes(island, walk.roots)) {
            std::erase_if(walk.roots, [&](int root) { return std::ranges::binary_search(island, root); });
        }
    }
    std::erase_if(walk.warnings, [](const std::string& warning) { return warning.starts_with(islandWarning); });
    if (!orderIslands(walk.latentTime, islands, knowledge.times) && islands.size() > 1) {
        walk.warnings.push_back(fmt::format(
            "{} {} separate groups. Latent time starts at 0 in each{}, and cannot be compared across them.",
            islandWarning, islands.size(), lineages.anyDirected() ? ", stays there in one without a direction" : ""));
    }
}

} // namespace veloscope
