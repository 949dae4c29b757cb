#include "core/lineage/edits/stations.h"

#include "core/data/set_algebra.h"

#include <algorithm>
#include <map>
#include <set>

namespace veloscope {
namespace {

/// A group reaches this share of the way to the next one's middle.
constexpr double ownShareOfLeg = 0.4;

/// The segments that run through its group, and the found ones that branch off there.
std::set<int> segmentsAt(const Station& station, const Net& net, std::span<const int> segmentOfEdge) {
    const std::vector<std::vector<int>> at = net.edgesAtNodes();
    std::set<int> own{segmentOfEdge[net.nearestEdge(station.middle)]};
    for (const Position& other : station.beside) {
        const Net::Trail trail = net.shortestTrail(net.nearestNode(station.middle), net.nearestNode(other));
        double left = ownShareOfLeg * net.lengthOf(trail);
        for (int node = trail.start; const int edge : trail.edges) {
            for (const int side : left > 0 ? at[node] : std::vector<int>()) {
                if (net.edges[side].source == SegmentSource::Found || (side == edge && left > net.lengthOf(edge))) {
                    own.insert(segmentOfEdge[side]);
                }
            }
            left -= net.lengthOf(edge);
            node = net.edges[edge].otherEnd(node);
        }
    }
    own.erase(-1);
    return own;
}

} // namespace

Barriers barriersOf(std::span<const Station> stations, const Net& net, std::span<const int> segmentOfEdge, int cells) {
    // Cells are of one kind if they are in the same stations.
    std::vector<int> kinds(cells);
    std::vector<std::set<int>> allowed(1);
    for (const Station& station : stations) {
        const std::set<int> own = segmentsAt(station, net, segmentOfEdge);
        std::map<int, int> next;
        for (const int cell : station.cells) {
            const auto [kind, isNew] = next.emplace(kinds[cell], allowed.size());
            if (isNew) {
                allowed.push_back(allowed[kinds[cell]]);
                allowed.back().insert(own.begin(), own.end());
            }
            kinds[cell] = kind->second;
        }
    }
    const CellSet segments = allIndices(std::ranges::max(segmentOfEdge) + 1);
    return {std::move(kinds), mapped<std::vector<int>>(allowed, [&](const std::set<int>& own) {
                return own.empty() ? CellSet() : without(segments, {own.begin(), own.end()});
            })};
}

} // namespace veloscope
