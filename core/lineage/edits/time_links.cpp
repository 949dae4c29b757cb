#include "core/data/statistics.h"
#include "core/lineage/edits/edits.h"

#include <algorithm>
#include <map>

namespace veloscope {
namespace {

/// An island with less than this share of a time point's cells has only strays of it.
constexpr double strayOfTimePoint = 0.05;
/// More values than this are a continuous time, which has no next point.
constexpr std::size_t mostTimePoints = 50;

} // namespace

std::vector<GraphEdit> linksByTime(const Skeleton& skeleton, std::span<const double> times) {
    std::map<double, std::vector<CellSet>> byIsland;
    for (int cell = 0; cell < std::ssize(times) && byIsland.size() <= mostTimePoints; ++cell) {
        if (const Place place = skeleton.places[cell]; place.placed && std::isfinite(times[cell])) {
            std::vector<CellSet>& islands = byIsland.try_emplace(times[cell], skeleton.islandCount()).first->second;
            islands[skeleton.segments[place.segment].island].push_back(cell);
        }
    }
    std::vector<GraphEdit> links;
    const auto mainIsland = [](const std::vector<CellSet>& islands) {
        return std::ranges::max_element(islands, {}, &CellSet::size) - islands.begin();
    };
    const auto hasStraysAtMost = [&](const std::vector<CellSet>& islands, std::ptrdiff_t island) {
        return static_cast<double>(islands[island].size()) <
               strayOfTimePoint * static_cast<double>(islands[mainIsland(islands)].size());
    };
    for (auto next = byIsland.begin(); next != byIsland.end() && byIsland.size() <= mostTimePoints;) {
        const std::vector<CellSet>& now = (next++)->second;
        if (next == byIsland.end()) {
            break;
        }
        // An island that lives on, or one that was there before, may as well be another cell type.
        const std::vector<CellSet>& then = next->second;
        if (hasStraysAtMost(then, mainIsland(now)) && hasStraysAtMost(now, mainIsland(then))) {
            links.push_back(
                {EditKind::Join, {now[mainIsland(now)], then[mainIsland(then)]}, {}, SegmentSource::TimePoints});
        }
    }
    return links;
}

} // namespace veloscope
