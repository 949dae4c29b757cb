#include "core/lineage/edits/stretches.h"

#include "core/data/set_algebra.h"

#include <algorithm>

namespace veloscope {
namespace {

/// What edits leave of a segment is dropped if it is shorter than this share of the cells' distance from the curves, or
/// lies between two joints and has fewer cells than this.
constexpr double shortestStub = 0.5;
constexpr std::size_t leastSegmentCells = 5;
/// So is a rest that is shorter than this share of the segments that it meets.
constexpr double stubShare = 0.2;

/// From the middle of each group to that of the next, or only the first link on that way.
Net::Trail trailThrough(const Net& net, const EditSample& sample, std::span<const CellSet> groups) {
    const auto nodeOf = [&](const CellSet& group) { return net.nearestNode(middleOf(sample, group)); };
    Net::Trail trail{nodeOf(groups.front())};
    for (const CellSet& group : groups) {
        for (const int edge : net.shortestTrail(net.endOf(trail), nodeOf(group)).edges) {
            if (!trail.edges.empty() && trail.edges.back() == edge) {
                trail.edges.pop_back();
            } else {
                trail.edges.push_back(edge);
            }
        }
    }
    const auto link = std::ranges::find_if(trail.edges, [&](int edge) { return net.edges[edge].isLink; });
    return link == trail.edges.end() ? trail
                                     : Net::Trail{net.endOf({trail.start, {trail.edges.begin(), link}}), {*link}};
}

} // namespace

bool isMostly(const CellSet& rows, const CellSet& members) {
    return 2 * intersectionOf(rows, members).size() > rows.size();
}

CellSet rowsAlong(std::span<const int> edges, std::span<const CellSet> rows) {
    CellSet all;
    std::ranges::for_each(edges, [&](int edge) { all = unionOf(all, rows[edge]); });
    return all;
}

int anchorOf(const Net& net, const EditSample& sample, const CellSet& group) {
    const int node = net.nearestNode(middleOf(sample, group));
    const std::vector<CellSet> rows = net.rowsByEdge(sample.points);
    const std::vector<std::vector<int>> at = net.edgesAtNodes();
    std::pair<double, int> best{at[node].size() == 2 ? HUGE_VAL : 0, node};
    for (const int edge : at[node]) {
        const Net::Trail trail = net.follow(node, edge);
        const auto foreign = keptIf(trail.edges, [&](int k) { return !isMostly(rows[k], group); });
        if (at[net.endOf(trail)].size() == 1 && net.lengthOf({0, foreign}) <= sample.spacing) {
            best = std::min(best, {net.lengthOf(trail), net.endOf(trail)});
        }
    }
    return best.second;
}

Net::Trail stretchThrough(const Net& net, const EditSample& sample, std::span<const CellSet> groups) {
    Net::Trail trail = trailThrough(net, sample, groups);
    if (!trail.edges.empty() && net.edges[trail.edges.front()].isLink) {
        return trail;
    }
    const CellSet members = unionOfAll(groups);
    const std::vector<CellSet> rows = net.rowsByEdge(sample.points);
    const std::vector<std::vector<int>> at = net.edgesAtNodes();
    // At both ends, over edges that pass and no further than the next fork, but only if that adds at most `longest`.
    const auto extend = [&](const auto& passes, double longest) {
        const auto isNext = [&](int edge) {
            return std::ranges::count(trail.edges, edge) == 0 && !net.edges[edge].isLink && passes(edge);
        };
        const auto onwardFrom = [&](int node) {
            const auto next = std::ranges::find_if(at[node], isNext);
            const Net::Trail onward =
                at[node].size() <= 2 && next != at[node].end() ? net.follow(node, *next, isNext) : Net::Trail{node};
            return net.lengthOf(onward) <= longest ? onward : Net::Trail{node};
        };
        std::ranges::copy(onwardFrom(net.endOf(trail)).edges, std::back_inserter(trail.edges));
        const Net::Trail back = onwardFrom(trail.start);
        trail.edges.insert(trail.edges.begin(), back.edges.rbegin(), back.edges.rend());
        trail.start = net.endOf(back);
    };
    extend([&](int edge) { return rows[edge].empty() || isMostly(rows[edge], members); }, HUGE_VAL);
    const CellSet passed = rowsAlong(trail.edges, rows);
    if (without(passed, members).size() >= leastSegmentCells && !isMostly(passed, members)) {
        return {};
    }
    // Right at a fork, the edges have cells of all its segments.
    extend([](int) { return true; }, stubShare * net.lengthOf(trail));
    return trail;
}

Net::Trail edgeBetween(const Net& net, const EditSample& sample, const CellSet& before, const CellSet& after) {
    const Position middle = middleOf(sample, unionOf(before, after));
    const Net::Trail trail = trailThrough(net, sample, std::array{before, after});
    const bool atOneNode = trail.start == net.nearestNode(middleOf(sample, after));
    const std::vector<int> edges = atOneNode ? net.edgesAtNodes()[trail.start] : trail.edges;
    if (edges.empty() || net.isCloud(edges.front())) {
        return {};
    }
    const int edge = std::ranges::min(edges, {}, [&](int k) { return distanceBetween(net.middleOf(k), middle); });
    return {net.edges[edge].from, {edge}};
}

void giveDirection(const Net::Trail& trail, Net& net) {
    for (int node = trail.start; const int index : trail.edges) {
        Net::Edge& edge = net.edges[index];
        edge.to = edge.otherEnd(node);
        edge.from = std::exchange(node, edge.to);
        edge.source = net.isCloud(index) ? edge.source : SegmentSource::Drawn;
    }
}

bool removeWithStubs(std::span<const int> edges, const EditSample& sample, Net& net) {
    Net rest = net;
    rest.removeEdges(edges);
    for (const int edge : edges) {
        for (const int node : {net.edges[edge].from, net.edges[edge].to}) {
            const std::vector<int> left = rest.edgesAtNodes()[node];
            const Net::Trail stub =
                left.size() == 1 && !rest.edges[left[0]].isLink ? rest.follow(node, left[0]) : Net::Trail();
            if (rest.lengthOf(stub) < shortestStub * sample.spacing) {
                rest.removeEdges(stub.edges);
            }
        }
    }
    if (rest.edges.empty()) {
        return false;
    }
    net = std::move(rest);
    return true;
}

bool contractEmptySegment(const EditSample& sample, int firstNew, Net& net) {
    const std::vector<CellSet> rows = net.rowsByEdge(sample.points);
    const std::vector<std::vector<int>> at = net.edgesAtNodes();
    for (const std::vector<int>& piece : net.pieces()) {
        const std::vector<Net::Trail> segments = net.segmentsOf(piece);
        for (const Net::Trail& segment : segments) {
            const int end = net.endOf(segment);
            double beside = HUGE_VAL;
            for (const Net::Trail& other : segments) {
                const auto meets = [&](int node) { return node == other.start || node == net.endOf(other); };
                beside = &other != &segment && (meets(segment.start) || meets(end))
                             ? std::min(beside, net.lengthOf(other))
                             : beside;
            }
            const bool needed = std::ranges::any_of(segment.edges, [&](int edge) { return net.edges[edge].gap >= 0; });
            if (!needed && end != segment.start && std::min(at[end].size(), at[segment.start].size()) > 1 &&
                std::max(end, segment.start) >= firstNew &&
                (rowsAlong(segment.edges, rows).size() < leastSegmentCells ||
                 net.lengthOf(segment) < std::max(shortestStub * sample.spacing, stubShare * beside))) {
                net.contract(segment);
                return true;
            }
        }
    }
    return false;
}

} // namespace veloscope
