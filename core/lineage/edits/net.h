#pragma once

#include "core/lineage/graph/curves.h"

namespace veloscope {

/// The curves of a graph as short straight edges, in which form they can be cut and joined anywhere.
class Net {
public:
    /// One of the user's points from `from` to `to`. A cloud is an edge from a node to itself.
    struct Edge {
        int from = 0;
        int to = 0;
        SegmentSource source = SegmentSource::Found;
        double support = NAN;
        bool isLink = false; ///< it joins two parts, and may have no cells
        int gap = -1;        ///< the one that it crosses, by the caller's numbers

        [[nodiscard]] int otherEnd(int node) const { return node == from ? to : from; }
    };

    explicit Net(const Curves& curves);

    std::vector<Position> nodes; ///< some may have no edge left
    std::vector<Edge> edges;

    int addNode(std::span<const float> position);
    void removeEdges(std::span<const int> some);

    [[nodiscard]] Position middleOf(int edge) const {
        return midwayBetween(nodes[edges[edge].from], nodes[edges[edge].to]);
    }
    [[nodiscard]] bool isCloud(int edge) const { return edges[edge].from == edges[edge].to; }
    [[nodiscard]] double lengthOf(int edge) const {
        return distanceBetween(nodes[edges[edge].from], nodes[edges[edge].to]);
    }
    [[nodiscard]] std::vector<std::vector<int>> edgesAtNodes() const;
    /// The edges that hang together, in groups.
    [[nodiscard]] std::vector<std::vector<int>> pieces() const;
    [[nodiscard]] int loopCount() const;
    /// Among those with an edge.
    [[nodiscard]] int nearestNode(std::span<const float> position) const;
    [[nodiscard]] int nearestEdge(std::span<const float> position) const;
    /// The rows of the points that lie nearest to each edge.
    [[nodiscard]] std::vector<CellSet> rowsByEdge(const Matrix<float>& points) const;

    /// Edges that follow each other from the node `start` on.
    struct Trail {
        int start = 0;
        std::vector<int> edges{};
    };
    [[nodiscard]] int endOf(const Trail& trail) const;
    [[nodiscard]] double lengthOf(const Trail& trail) const;
    /// Without edges if nothing joins the two.
    [[nodiscard]] Trail shortestTrail(int from, int to) const;
    /// From a node along one of its edges, and on until a fork, a tip, or an edge that does not pass.
    [[nodiscard]] Trail follow(int node, int edge, const std::function<bool(int)>& passes = {}) const;

    /// Takes the trail out, and makes its two ends one node, between them.
    void contract(const Trail& trail);

    /// The segments of one piece. Found and given edges never share one.
    [[nodiscard]] std::vector<Trail> segmentsOf(std::span<const int> piece) const;
    /// They have neither lengths nor bins.
    [[nodiscard]] Curves curvesOf(std::span<const Trail> segments) const;
    /// Those of all pieces.
    [[nodiscard]] Curves curves() const;
};

} // namespace veloscope
