#include "core/lineage/edits/net.h"

#include "core/lineage/shape/paths.h"
#include "core/markov/graph.h"

#include <algorithm>
#include <map>

namespace veloscope {
namespace {

Matrix<float> cornersAt(std::span<const Position> positions) {
    Matrix<float> corners(static_cast<int>(positions.size()), static_cast<int>(positions.front().size()));
    for (int row = 0; const Position& position : positions) {
        std::ranges::copy(position, corners.row(row++).begin());
    }
    return corners;
}

/// Whether two edges that meet at a node can be parts of one segment.
bool runOn(const Net::Edge& a, const Net::Edge& b, int node) {
    return a.source == b.source && a.isLink == b.isLink &&
           (a.source == SegmentSource::Found || (a.to == node) != (b.to == node));
}

} // namespace

Net::Net(const Curves& curves) : nodes(Skeleton{curves.segments, {}}.jointCount()) {
    for (std::size_t index = 0; const Segment& segment : curves.segments) {
        const Matrix<float>& corners = curves.corners[index++];
        const int last = corners.rows() - 1;
        nodes[segment.from].assign(corners.row(0).begin(), corners.row(0).end());
        nodes[segment.to].assign(corners.row(last).begin(), corners.row(last).end());
        for (int corner = 1, before = segment.from; corner <= last; ++corner) {
            const int next = segment.isCloud() ? before : corner == last ? segment.to : addNode(corners.row(corner));
            edges.push_back({std::exchange(before, next), next, segment.source, segment.support});
        }
    }
}

int Net::addNode(std::span<const float> position) {
    nodes.emplace_back(position.begin(), position.end());
    return static_cast<int>(nodes.size()) - 1;
}

void Net::removeEdges(std::span<const int> some) {
    const std::vector<char> goes = membership(some, static_cast<int>(edges.size()));
    edges = pick(edges, indicesWhere(edges.size(), [&](int edge) { return goes[edge] == 0; }));
}

std::vector<std::vector<int>> Net::edgesAtNodes() const {
    std::vector<std::vector<int>> at(nodes.size());
    for (int edge = 0; edge < std::ssize(edges); ++edge) {
        at[edges[edge].from].push_back(edge);
        at[edges[edge].to].push_back(edge);
    }
    return at;
}

std::vector<std::vector<int>> Net::pieces() const {
    std::vector<int> parents = allIndices(nodes.size());
    for (const Edge& edge : edges) {
        parents[setOf(parents, edge.from)] = setOf(parents, edge.to);
    }
    std::map<int, std::size_t> numbers;
    std::vector<std::vector<int>> groups;
    for (int edge = 0; edge < std::ssize(edges); ++edge) {
        const std::size_t number = numbers.emplace(setOf(parents, edges[edge].from), groups.size()).first->second;
        groups.resize(numbers.size());
        groups[number].push_back(edge);
    }
    return groups;
}

int Net::loopCount() const {
    const auto used = std::ranges::count_if(edgesAtNodes(), [](const std::vector<int>& at) { return !at.empty(); });
    const auto lines = std::ranges::count_if(edges, [](const Edge& edge) { return edge.from != edge.to; });
    return static_cast<int>(lines - used + std::ssize(pieces()));
}

int Net::nearestNode(std::span<const float> position) const {
    const std::vector<std::vector<int>> at = edgesAtNodes();
    return std::ranges::min(allIndices(nodes.size()), {}, [&](int node) {
        return at[node].empty() ? HUGE_VAL : distanceBetween(nodes[node], position);
    });
}

int Net::nearestEdge(std::span<const float> position) const {
    return std::ranges::min(allIndices(edges.size()), {},
                            [&](int edge) { return distanceBetween(middleOf(edge), position); });
}

std::vector<CellSet> Net::rowsByEdge(const Matrix<float>& points) const {
    const auto chords = mapped<Chord>(edges, [](const Edge& edge) { return Chord{edge.from, edge.to}; });
    std::vector<CellSet> rows(edges.size());
    for (int row = 0; const Foot foot : feetOn(cornersAt(nodes), chords, viewOf(points))) {
        rows[foot.chord].push_back(row++);
    }
    return rows;
}

int Net::endOf(const Trail& trail) const {
    int node = trail.start;
    std::ranges::for_each(trail.edges, [&](int edge) { node = edges[edge].otherEnd(node); });
    return node;
}

double Net::lengthOf(const Trail& trail) const {
    double length = 0;
    std::ranges::for_each(trail.edges, [&](int edge) { length += lengthOf(edge); });
    return length;
}

Net::Trail Net::shortestTrail(int from, int to) const {
    const std::vector<std::vector<int>> at = edgesAtNodes();
    Sparse<double> costs;
    costs.columns = static_cast<int>(nodes.size());
    for (int node = 0; node < costs.columns; ++node) {
        std::ranges::for_each(at[node], [&](int edge) { costs.append(edges[edge].otherEnd(node), lengthOf(edge)); });
        costs.endRow();
    }
    const ShortestPaths paths = shortestPaths(costs, std::array{from});
    const Path path = std::isfinite(paths.costs[to]) ? paths.to(to) : Path();
    Trail trail{from};
    for (std::size_t k = 1; k < path.size(); ++k) {
        trail.edges.push_back(
            *std::ranges::find(at[path[k]], path[k - 1], [&](int edge) { return edges[edge].otherEnd(path[k]); }));
    }
    return trail;
}

Net::Trail Net::follow(int node, int edge, const std::function<bool(int)>& passes) const {
    const std::vector<std::vector<int>> at = edgesAtNodes();
    Trail trail{node};
    while (!passes || passes(edge)) {
        trail.edges.push_back(edge);
        node = edges[edge].otherEnd(node);
        if (at[node].size() != 2 || node == trail.start) {
            break;
        }
        edge = at[node][at[node][0] == edge ? 1 : 0];
    }
    return trail;
}

void Net::contract(const Trail& trail) {
    const int end = endOf(trail);
    nodes[trail.start] = midwayBetween(nodes[trail.start], nodes[end]);
    removeEdges(trail.edges);
    for (Edge& edge : edges) {
        edge.from = edge.from == end ? trail.start : edge.from;
        edge.to = edge.to == end ? trail.start : edge.to;
    }
}

std::vector<Net::Trail> Net::segmentsOf(std::span<const int> piece) const {
    const std::vector<std::vector<int>> at = edgesAtNodes();
    const auto isJoint = [&](int node) {
        return at[node].size() != 2 || !runOn(edges[at[node][0]], edges[at[node][1]], node);
    };
    std::vector<Trail> segments;
    std::vector<char> taken(edges.size());
    const auto addFrom = [&](int node, int first) {
        Trail& segment = segments.emplace_back(Trail{node});
        for (const int edge : follow(node, first).edges) {
            taken[segment.edges.emplace_back(edge)] = 1;
            node = edges[edge].otherEnd(node);
            if (isJoint(node)) {
                break;
            }
        }
    };
    for (const int edge : piece) {
        if (taken[edge] == 0 && isJoint(edges[edge].from)) {
            addFrom(edges[edge].from, edge);
        } else if (taken[edge] == 0 && isJoint(edges[edge].to) && edges[edge].source == SegmentSource::Found) {
            addFrom(edges[edge].to, edge);
        }
    }
    if (segments.empty()) { // a cloud, or a ring that nothing leaves
        addFrom(edges[piece.front()].from, piece.front());
    }
    return segments;
}

Curves Net::curvesOf(std::span<const Trail> segments) const {
    return sketchOf(mapped<Polyline>(segments, [&](const Trail& segment) {
        Polyline line{segment.start, segment.start, {}, 1, edges[segment.edges.front()].source};
        std::vector<Position> corners{nodes[segment.start]};
        for (const int edge : segment.edges) {
            line.support = std::isnan(line.support) ? NAN : std::min(edges[edge].support, line.support);
            corners.push_back(nodes[line.to = edges[edge].otherEnd(line.to)]);
        }
        line.corners = cornersAt(corners);
        line.to = isCloud(segment.edges.front()) ? -1 : line.to;
        return line;
    }));
}

Curves Net::curves() const {
    Curves all;
    std::ranges::for_each(pieces(), [&](const std::vector<int>& piece) { all.append(curvesOf(segmentsOf(piece))); });
    return all;
}

} // namespace veloscope
