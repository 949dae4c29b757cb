#include "core/lineage/edits/lay_line.h"

#include "core/data/set_algebra.h"
#include "core/markov/graph.h"

#include <algorithm>
#include <numeric>

namespace veloscope {
namespace {

/// An edge is judged by at least this many cells.
constexpr std::size_t leastJudges = 12;
/// A stroke has only some of the cells that it runs past. It takes over an edge of whose cells it has this share, if
/// they lie less far to one side of it than so many of their standard deviations. What was drawn before gives way less
/// readily.
constexpr double brushedShare = 0.15;
constexpr double foundOffset = 1.5;
constexpr double drawnOffset = 0.75;
/// What is left of a segment is dropped if it has fewer cells of its own.
constexpr std::size_t leastRemnant = 10;
/// A joint moves to a tip or another joint within this share of the line, and within the cells' distance from it.
constexpr double snappedShare = 0.2;

/// An end of what is left of the net, where an edge was taken over.
struct LooseEnd {
    int node = 0;
    int group = -1; ///< of the line, which took that edge's cells; -1 for none
    Net::Edge taken;
};

class LineLayer {
public:
    LineLayer(const DrawnLine& line, const EditSample& sample, Net& net)
        : line_(line), sample_(sample), net_(net), groupOfRow_(sample.points.rows(), -1),
          curve_{{{0, line.closed ? 0 : 1}}, {line.corners}}, travelled_(distancesAlong(line.corners)),
          snap_(std::min(sample.spacing, snappedShare * travelled_.back())) {
        for (int group = 0; group < std::ssize(line.groups); ++group) {
            std::ranges::for_each(line.groups[group], [&](int row) { groupOfRow_[row] = group; });
            middles_.push_back(
                travelled_[nearestCorner(allIndices(travelled_.size()), middleOf(sample, line.groups[group]))]);
        }
    }

    void lay(const CellSet& claimed) {
        const int loops = net_.loopCount();
        std::vector<LooseEnd> loose = line_.isNew ? std::vector<LooseEnd>() : takeOver(claimed);
        const int spareLoops = loops - net_.loopCount() - (line_.closed ? 1 : 0);
        const int anchor = line_.isBranch && !net_.edges.empty() ? net_.nearestNode(line_.corners.row(0)) : -1;
        for (int corner = 0; corner < line_.corners.rows(); ++corner) {
            const bool closes = line_.closed && corner + 1 == line_.corners.rows();
            nodes_.push_back(closes ? nodes_.front() : net_.addNode(line_.corners.row(corner)));
        }
        hang(loose, spareLoops, anchor);
        for (std::size_t corner = 1; corner < nodes_.size(); ++corner) {
            net_.edges.push_back({nodes_[corner - 1], nodes_[corner], SegmentSource::Drawn});
        }
    }

private:
    /// The cells of an edge or, if it has few, those nearest to it.
    [[nodiscard]] CellSet judgesOf(const Net::Edge& edge, CellSet own) const {
        if (own.size() < leastJudges) {
            own = lowestFirst(tabulate<double>(groupOfRow_.size(), [&](int row) {
                return distanceBetween(sample_.points.row(row), net_.nodes[edge.from]) +
                       distanceBetween(sample_.points.row(row), net_.nodes[edge.to]);
            }));
            own.resize(std::min(own.size(), leastJudges));
            std::ranges::sort(own);
        }
        return own;
    }

    [[nodiscard]] CellSet membersAmong(const CellSet& rows) const {
        return keptIf(rows, [&](int row) { return groupOfRow_[row] >= 0; });
    }

    [[nodiscard]] bool takes(const Net::Edge& edge, const CellSet& judges, const CellSet& claimed) const {
        const CellSet members = membersAmong(judges);
        const double share = static_cast<double>(members.size()) / static_cast<double>(judges.size());
        // Where lineages part, a found edge may have the cells of several, and none that they leave out.
        const CellSet named = edge.source == SegmentSource::Found && !members.empty()
                                  ? unionOf(members, intersectionOf(judges, claimed))
                                  : members;
        return 2 * named.size() > judges.size() ||
               (share >= brushedShare &&
                offsetOf(stepsFromCurves(curve_, selectRows(sample_.points, judges), Tips::Closed)) <
                    (edge.source == SegmentSource::Found ? foundOffset : drawnOffset));
    }

    [[nodiscard]] int commonestGroup(const CellSet& rows) const {
        std::vector<int> votes(line_.groups.size());
        std::ranges::for_each(membersAmong(rows), [&](int row) { ++votes[groupOfRow_[row]]; });
        const auto most = std::ranges::max_element(votes);
        return *most > 0 ? static_cast<int>(most - votes.begin()) : -1;
    }

    std::vector<LooseEnd> takeOver(const CellSet& claimed) {
        const std::vector<CellSet> rows = net_.rowsByEdge(sample_.points);
        std::vector<int> taken;
        std::vector<LooseEnd> loose;
        for (int index = 0; index < std::ssize(rows); ++index) {
            const Net::Edge& edge = net_.edges[index];
            // Two of the user's lines run together only through cells that both were drawn through.
            const CellSet near = judgesOf(edge, rows[index]);
            const CellSet own = intersectionOf(near, claimed);
            if (const CellSet& judges = edge.source == SegmentSource::Found || own.empty() ? near : own;
                takes(edge, judges, claimed)) {
                taken.push_back(index);
                loose.push_back({edge.from, commonestGroup(judges), edge});
                loose.push_back({edge.to, loose.back().group, edge});
            }
        }
        net_.removeEdges(taken);
        dropRemnants(pick(rows, without(allIndices(rows.size()), taken)), mapped<int>(loose, &LooseEnd::node));
        const std::vector<std::vector<int>> at = net_.edgesAtNodes();
        std::vector<char> listed(at.size());
        std::ranges::stable_partition(loose,
                                      [](const LooseEnd& end) { return end.taken.source != SegmentSource::Found; });
        return keptIf(loose, [&](const LooseEnd& end) {
            return !at[end.node].empty() && std::exchange(listed[end.node], 1) == 0;
        });
    }

    void dropRemnants(std::span<const CellSet> rows, std::span<const int> looseNodes) {
        const std::vector<char> isLoose = membership(looseNodes, static_cast<int>(net_.nodes.size()));
        std::vector<int> dropped;
        for (const std::vector<int>& piece : net_.pieces()) {
            std::size_t own = 0;
            bool touched = false;
            bool isFound = true;
            for (const int edge : piece) {
                own += rows[edge].size() - membersAmong(rows[edge]).size();
                touched = touched || isLoose[net_.edges[edge].from] != 0 || isLoose[net_.edges[edge].to] != 0;
                isFound = isFound && net_.edges[edge].source == SegmentSource::Found;
            }
            if (touched && (own < leastRemnant || (isFound && net_.lengthOf({0, piece}) < snap_))) {
                std::ranges::copy(piece, std::back_inserter(dropped));
            }
        }
        net_.removeEdges(dropped);
    }

    [[nodiscard]] int nearestCorner(std::span<const int> corners, std::span<const float> point) const {
        return std::ranges::min(corners, {},
                                [&](int corner) { return squaredDistance(line_.corners.row(corner), point); });
    }

    /// The line's corner on which a loose end hangs. It stays within the group that the two share.
    [[nodiscard]] int cornerFor(const LooseEnd& end, std::span<const int> joints) const {
        std::vector<int> corners = allIndices(nodes_.size());
        if (end.group >= 0) {
            const auto borderWith = [&](int other, double beyond) {
                return other < 0 || other >= std::ssize(middles_) ? beyond
                                                                  : std::midpoint(middles_[end.group], middles_[other]);
            };
            const double low = borderWith(end.group - 1, 0);
            const double high = borderWith(end.group + 1, HUGE_VAL);
            const auto within = keptIf(corners, [&](int k) { return travelled_[k] >= low && travelled_[k] <= high; });
            corners = within.empty() ? corners : within;
        }
        const int nearest = nearestCorner(corners, net_.nodes[end.node]);
        const auto apart = [&](int corner) { return std::abs(travelled_[corner] - travelled_[nearest]); };
        const int joint = std::ranges::min(joints, {}, apart);
        return apart(joint) <= snap_ && std::ranges::binary_search(corners, joint) ? joint : nearest;
    }

    /// The user's other lines hang wherever this one took their place. Anything else hangs by its nearest end alone,
    /// unless the line has taken the place of a part of a loop.
    void hang(std::vector<LooseEnd>& loose, int spareLoops, int anchor) {
        const std::vector<std::vector<int>> at = net_.edgesAtNodes();
        std::vector<int> parents = allIndices(net_.nodes.size());
        for (const Net::Edge& edge : net_.edges) {
            parents[setOf(parents, edge.from)] = setOf(parents, edge.to);
        }
        const auto isJoined = [&](int node) { return setOf(parents, node) == setOf(parents, nodes_.front()); };
        std::vector<int> joints{0, static_cast<int>(nodes_.size()) - 1};
        const auto modelFor = [&](const LooseEnd& end) { // of the edge by which it hangs
            return end.taken.source == SegmentSource::Found &&
                           net_.edges[at[end.node].front()].source != SegmentSource::Found
                       ? end.taken
                       : net_.edges[at[end.node].front()];
        };
        std::ranges::stable_sort(loose, {}, [&](const LooseEnd& end) {
            return std::pair(modelFor(end).source == SegmentSource::Found,
                             distanceBetween(line_.corners.row(cornerFor(end, joints)), net_.nodes[end.node]));
        });
        for (const LooseEnd& end : loose) {
            const Net::Edge edge = modelFor(end);
            if (isJoined(end.node) && edge.source == SegmentSource::Found && spareLoops-- <= 0) {
                continue;
            }
            const int corner = joints.emplace_back(line_.isBranch ? 0 : cornerFor(end, joints));
            const bool leaves = edge.from == end.node;
            net_.edges.push_back(
                {leaves ? nodes_[corner] : end.node, leaves ? end.node : nodes_[corner], edge.source, edge.support});
            parents[setOf(parents, end.node)] = setOf(parents, nodes_.front());
        }
        if (anchor >= 0 && !isJoined(anchor)) {
            std::erase_if(net_.edges, [&](const Net::Edge& edge) { return edge.from == anchor && edge.to == anchor; });
            net_.edges.push_back({anchor, nodes_.front(), SegmentSource::Drawn});
        }
    }

    const DrawnLine& line_;
    const EditSample& sample_;
    Net& net_;
    std::vector<int> groupOfRow_;
    Curves curve_;
    std::vector<double> travelled_;
    double snap_;
    std::vector<double> middles_; ///< how far along the line each group lies
    std::vector<int> nodes_;      ///< of the line's corners
};

} // namespace

void layLine(const DrawnLine& line, const EditSample& sample, const CellSet& claimed, Net& net) {
    LineLayer(line, sample, net).lay(claimed);
}

} // namespace veloscope
