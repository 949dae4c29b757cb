#include "core/lineage/edits/edits.h"

#include "core/data/random.h"
#include "core/data/set_algebra.h"
#include "core/lineage/edits/lay_line.h"
#include "core/lineage/shape/islands.h"
#include "core/preprocess/prepare.h"

#include <algorithm>
#include <fmt/core.h>
#include <map>
#include <set>

namespace veloscope {
namespace {

/// Each group has at least this many of its cells in the sample, if it has so many.
constexpr int leastSampled = 30;
/// A way runs along an edge if it passes this many of its cells.
constexpr std::size_t leastCrossing = 3;
/// What edits leave of a segment is dropped if it is shorter than this share of the cells' distance from the curves, or
/// lies between two joints and has fewer cells than this.
constexpr double shortestStub = 0.5;
constexpr std::size_t leastSegmentCells = 5;
/// A group reaches this share of the way to the next one's middle.
constexpr double ownShareOfLeg = 0.4;
/// An end has no line if its cells lie this far to one side of the graph, in their standard deviations.
constexpr double missedOffset = 1.5;
/// The walk crosses a gap from this share of the cells before it, and from at least so many.
constexpr double bridgingShare = 0.1;
constexpr std::size_t leastBridging = 10;

constexpr std::array<std::string_view, 8> editNouns{"lineage", "lineage",  "branch",  "cut",
                                                    "join",    "reversal", "removal", "end"};

EditSample sampleFor(const LineageGraph& found, std::span<const GraphEdit> edits, std::uint64_t seed,
                     const Progress& progress) {
    EditSample sample;
    sample.cells = found.tracedCells;
    Random random(seed, 7);
    for (const GraphEdit& edit : edits) {
        for (const CellSet& group : edit.groups) {
            if (std::ssize(intersectionOf(group, sample.cells)) < leastSampled) {
                sample.cells =
                    unionOf(sample.cells, pick(group, random.sample(static_cast<int>(group.size()), leastSampled)));
            }
        }
    }
    takePoints(sample, *found.space, seed, progress);
    const Skeleton& skeleton = found.skeleton;
    sample.islands =
        mapped<int>(sample.cells, [&](int cell) { return skeleton.segments[skeleton.places[cell].segment].island; });
    sample.spacing = spacingOf(found.curves, sample.points, progress);
    return sample;
}

/// The ends of the user's that no curve runs through.
bool isMissed(const LineageGraph& found, const CellSet& end) {
    return end.size() > 1 &&
           offsetOf(stepsFromCurves(found.curves, selectRows(found.space->points, end))) > missedOffset;
}

/// A group that a line was drawn through, with its own middle and those of the groups before and after it.
struct Station {
    CellSet cells;
    Position middle;
    std::array<Position, 2> beside;
};

class Editor {
public:
    Editor(const LineageGraph& found, EditSample sample, const Progress& progress)
        : space_(*found.space), sample_(std::move(sample)), progress_(progress), net_(found.curves) {}

    void apply(GraphEdit edit) {
        edit.labels.resize(edit.groups.size());
        const std::vector<int> left = indicesWhere(edit.groups.size(), [&](int k) { return !edit.groups[k].empty(); });
        edit.groups = pick(edit.groups, left);
        edit.labels = pick(edit.labels, left);
        const std::vector<int> rowOfCell = invertedPlaces(sample_.cells, space_.points.rows());
        rows_ = mapped<CellSet>(edit.groups, [&](const CellSet& cells) {
            return keptIf(pick(rowOfCell, cells), [](int row) { return row >= 0; });
        });
        const bool branches = edit.kind == EditKind::Branch || edit.kind == EditKind::End;
        if (rows_.size() < (branches ? 1 : 2) ||
            (!branches && std::ranges::count(rows_, rows_[0]) == std::ssize(rows_))) {
            skip(edit, "too few of its cells are analysed and sound");
        } else if (branches) {
            addBranch(edit);
        } else if (edit.kind == EditKind::Lineage || edit.kind == EditKind::Stroke) {
            draw(edit);
        } else if (edit.kind == EditKind::Join) {
            join(edit);
        } else {
            changeStretch(edit);
        }
    }

    /// Sets the curves, the gaps and the notes. Returns what keeps the cells that were named for a lineage off the
    /// user's other lineages.
    Barriers finish(LineageGraph& graph) {
        while (contractEmptySegment()) {
        }
        graph.curves = {};
        graph.editNotes = notes_;
        graph.drawnEnds = ends_;
        const std::vector<CellSet> rows = net_.rowsByEdge(sample_.points);
        std::vector<int> segmentOfEdge(rows.size(), -1);
        for (const std::vector<int>& piece : net_.pieces()) {
            const CellSet own = rowsAlong(piece, rows);
            if (own.empty()) {
                continue;
            }
            const std::vector<Net::Trail> segments = net_.segmentsOf(piece);
            for (int number = static_cast<int>(graph.curves.segments.size()); const Net::Trail& segment : segments) {
                for (const int edge : segment.edges) {
                    segmentOfEdge[edge] = number;
                    if (net_.edges[edge].gap >= 0) {
                        graph.gaps.push_back(gaps_[net_.edges[edge].gap]);
                    }
                }
                ++number;
            }
            Curves island = net_.curvesOf(segments);
            if (!net_.isCloud(piece.front())) {
                measureCurves(island, selectRows(sample_.points, own), progress_);
            }
            graph.curves.append(island);
        }
        return barriersOf(graph.curves.segments.size(), segmentOfEdge);
    }

    [[nodiscard]] const CellSet& removedCells() const { return removed_; }

private:
    static CellSet rowsAlong(std::span<const int> edges, std::span<const CellSet> rows) {
        CellSet all;
        std::ranges::for_each(edges, [&](int edge) { all.insert(all.end(), rows[edge].begin(), rows[edge].end()); });
        return all;
    }

    /// Edits leave short stretches between two joints, which no cell needs.
    bool contractEmptySegment() {
        const std::vector<CellSet> rows = net_.rowsByEdge(sample_.points);
        const std::vector<std::vector<int>> at = net_.edgesAtNodes();
        for (const std::vector<int>& piece : net_.pieces()) {
            for (const Net::Trail& segment : net_.segmentsOf(piece)) {
                const int end = net_.endOf(segment);
                const bool needed =
                    std::ranges::any_of(segment.edges, [&](int edge) { return net_.edges[edge].gap >= 0; });
                if (!needed && end != segment.start && std::min(at[end].size(), at[segment.start].size()) > 1 &&
                    std::max(end, segment.start) >= foundNodes_ &&
                    (rowsAlong(segment.edges, rows).size() < leastSegmentCells ||
                     net_.lengthOf(segment) < shortestStub * sample_.spacing)) {
                    net_.contract(segment);
                    return true;
                }
            }
        }
        return false;
    }

    /// Those that run through its group, and the found ones that branch off there.
    [[nodiscard]] std::set<int> segmentsAt(const Station& station, std::span<const int> segmentOfEdge) const {
        const std::vector<std::vector<int>> at = net_.edgesAtNodes();
        std::set<int> own{segmentOfEdge[net_.nearestEdge(station.middle)]};
        for (const Position& other : station.beside) {
            const Net::Trail trail = net_.shortestTrail(net_.nearestNode(station.middle), net_.nearestNode(other));
            double left = ownShareOfLeg * net_.lengthOf(trail);
            for (int node = trail.start; const int edge : trail.edges) {
                for (const int side : left > 0 ? at[node] : std::vector<int>()) {
                    if (net_.edges[side].source == SegmentSource::Found ||
                        (side == edge && left > net_.lengthOf(edge))) {
                        own.insert(segmentOfEdge[side]);
                    }
                }
                left -= net_.lengthOf(edge);
                node = net_.edges[edge].otherEnd(node);
            }
        }
        return own;
    }

    [[nodiscard]] Barriers barriersOf(std::size_t segments, std::span<const int> segmentOfEdge) const {
        std::map<int, std::set<int>> allowed;
        for (const Station& station : stations_) {
            const std::set<int> own = segmentsAt(station, segmentOfEdge);
            std::ranges::for_each(station.cells, [&](int cell) { allowed[cell].insert(own.begin(), own.end()); });
        }
        Barriers barriers{std::vector(space_.points.rows(), -1), {}};
        std::map<std::set<int>, int> kinds;
        for (const auto& [cell, own] : allowed) {
            const auto [kind, isNew] = kinds.emplace(own, kinds.size());
            barriers.ofPoint[cell] = kind->second;
            if (isNew) {
                barriers.segments.push_back(without(allIndices(segments), {own.begin(), own.end()}));
            }
        }
        return barriers;
    }

    void skip(const GraphEdit& edit, std::string_view reason) {
        notes_.push_back(
            fmt::format("Your {} was not applied, as {}.", editNouns[static_cast<std::size_t>(edit.kind)], reason));
    }

    void noteGap(const GraphEdit& edit, std::size_t after, bool detour) {
        const std::string where = edit.labels[after].empty()
                                      ? ""
                                      : fmt::format(" between {} and {}", edit.labels[after - 1], edit.labels[after]);
        const std::string note = fmt::format(
            fmt::runtime(
                detour ? "Your {} jumps a gap{}, with no cells of either. It was led through the other cells that "
                         "connect them: check that those belong to it."
                       : "Your {} jumps a gap with no cells{}. Nothing in the data shows that cells cross there."),
            editNouns[static_cast<std::size_t>(edit.kind)], where);
        if (edit.source == SegmentSource::Drawn && std::ranges::count(notes_, note) == 0) {
            notes_.push_back(note);
        }
    }

    /// Returns its number.
    int addGap(const CellSet& before, const CellSet& after) {
        const auto facing = [&](const CellSet& own, const CellSet& other) {
            const Position goal = meanOfRows(space_.points, other);
            CellSet cells = pick(own, lowestFirst(mapped<double>(own, [&](int cell) {
                                     return distanceBetween(space_.points.row(cell), goal);
                                 })));
            cells.resize(std::min(
                cells.size(),
                std::max(leastBridging, static_cast<std::size_t>(bridgingShare * static_cast<double>(cells.size())))));
            std::ranges::sort(cells);
            return cells;
        };
        gaps_.push_back({facing(before, after), facing(after, before)});
        return static_cast<int>(gaps_.size()) - 1;
    }

    /// A thin way through the cells, widened to the whole of the curves that it runs along, without the `named` cells.
    [[nodiscard]] std::vector<CellSet> stationsAlong(const CellSet& way, const CellSet& named) const {
        CellSet wide;
        const CellSet near = surroundingsOf(sample_, way);
        for (const CellSet& rows : net_.rowsByEdge(sample_.points)) {
            wide = intersectionOf(rows, near).size() >= leastCrossing ? unionOf(wide, rows) : wide;
        }
        wide = without(unionOf(wide, near), named);
        std::vector<CellSet> stations(way.size());
        for (const int row : wide) {
            const auto distance = [&](int other) {
                return squaredDistance(sample_.averaged.row(row), sample_.averaged.row(other));
            };
            stations[std::ranges::min_element(way, {}, distance) - way.begin()].push_back(row);
        }
        return keptIf(stations, [](const CellSet& rows) { return !rows.empty(); });
    }

    void lay(DrawnLine line, const std::vector<Position>& stations) {
        CellSet cells;
        std::ranges::for_each(line.groups, [&](const CellSet& rows) { cells = unionOf(cells, rows); });
        line.corners = curveThrough(sample_, stations, cells, progress_);
        layLine(line, sample_, claimed_, net_);
        claimed_ = unionOf(claimed_, cells);
    }

    void draw(const GraphEdit& edit) {
        CellSet named;
        std::ranges::for_each(rows_, [&](const CellSet& rows) { named = unionOf(named, rows); });
        std::vector<CellSet> groups{rows_.front()};
        std::vector<std::size_t> jumps;
        for (std::size_t k = 1; k < rows_.size(); ++k) {
            const auto [contact, between] = passageBetween(sample_, rows_[k - 1], rows_[k], named);
            const bool detour = contact == Contact::ThroughOthers && edit.kind == EditKind::Lineage;
            if (contact != Contact::Direct) {
                noteGap(edit, k, detour);
            }
            if (detour) {
                std::ranges::move(stationsAlong(between, named), std::back_inserter(groups));
            } else if (contact != Contact::Direct) {
                jumps.push_back(k);
            }
            groups.push_back(rows_[k]);
        }
        const bool closed = rows_.front() == rows_.back();
        const auto stations = mapped<Position>(groups, [&](const CellSet& group) { return middleOf(sample_, group); });
        groups.resize(groups.size() - (closed ? 1 : 0));
        const int firstNode = static_cast<int>(net_.nodes.size());
        lay({{}, std::move(groups), closed}, stations);
        const std::vector<int> own = indicesWhere(net_.edges.size(), [&](int edge) {
            return std::min(net_.edges[edge].from, net_.edges[edge].to) >= firstNode;
        });
        const auto edgeAt = [&](const Position& place) {
            return std::ranges::min(own, {}, [&](int edge) { return distanceBetween(net_.middleOf(edge), place); });
        };
        const auto middles = mapped<Position>(
            rows_, [&](const CellSet& rows) { return net_.middleOf(edgeAt(middleOf(sample_, rows))); });
        for (const std::size_t k : jumps) {
            net_.edges[edgeAt(midwayBetween(middles[k - 1], middles[k]))].gap =
                addGap(edit.groups[k - 1], edit.groups[k]);
        }
        for (std::size_t k = 0; k < rows_.size(); ++k) {
            stations_.push_back({edit.groups[k],
                                 middles[k],
                                 {middles[k - (k > 0 ? 1 : 0)], middles[std::min(k + 1, rows_.size() - 1)]}});
        }
        ends_ = closed ? ends_ : unionOf(ends_, edit.groups.back());
    }

    void addBranch(const GraphEdit& edit) {
        const CellSet& own = rows_.front();
        const Position middle = middleOf(sample_, own);
        // It leaves the graph where other cells are, and not at a curve that already runs through its own.
        const std::vector<CellSet> rows = net_.rowsByEdge(sample_.points);
        const std::vector<int> foreign =
            indicesWhere(rows.size(), [&](int edge) { return !isMostly(rows[edge], own) && !rows[edge].empty(); });
        if (foreign.empty()) {
            skip(edit, "it holds nearly all cells");
            return;
        }
        const int edge = std::ranges::min(
            foreign, {}, [&](int k) { return distanceBetween(net_.nodes[net_.edges[k].from], middle); });
        const CellSet trunk = without(rows[edge], own);
        lay({{}, {own}, false, true}, {net_.nodes[net_.edges[edge].from], middle});
        stations_.push_back({edit.groups.front(), net_.middleOf(static_cast<int>(net_.edges.size()) - 1), {}});
        stations_.back().beside.fill(stations_.back().middle);
        ends_ = unionOf(ends_, edit.groups.front());
        if (passageBetween(sample_, trunk, own).contact == Contact::None) {
            noteGap({edit.kind, {}, {{}, {}}}, 1, false);
            net_.edges.back().gap = addGap(pick(sample_.cells, trunk), edit.groups.front());
        }
    }

    static bool isMostly(const CellSet& rows, const CellSet& members) {
        return 2 * intersectionOf(rows, members).size() > rows.size();
    }

    /// The node amid a group, or else the tip that is near it or that its cells reach to.
    [[nodiscard]] int anchorOf(const CellSet& group) const {
        const int node = net_.nearestNode(middleOf(sample_, group));
        const std::vector<CellSet> rows = net_.rowsByEdge(sample_.points);
        const std::vector<std::vector<int>> at = net_.edgesAtNodes();
        std::pair<double, int> best{at[node].size() == 2 ? HUGE_VAL : 0, node};
        for (const int edge : at[node]) {
            const Net::Trail trail = net_.follow(node, edge);
            const auto foreign = keptIf(trail.edges, [&](int k) { return !isMostly(rows[k], group); });
            if (at[net_.endOf(trail)].size() == 1 && net_.lengthOf({0, foreign}) <= sample_.spacing) {
                best = std::min(best, {net_.lengthOf(trail), net_.endOf(trail)});
            }
        }
        return best.second;
    }

    void join(const GraphEdit& edit) {
        const int from = anchorOf(rows_[0]);
        const int to = anchorOf(rows_[1]);
        if (from == to || net_.shortestTrail(from, to).edges.size() == 1) {
            skip(edit, "its two places are joined already");
            return;
        }
        if (passageBetween(sample_, rows_[0], rows_[1]).contact != Contact::Direct) {
            noteGap(edit, 1, false);
        }
        std::erase_if(net_.edges, [&](const Net::Edge& edge) {
            return edge.from == edge.to && (edge.from == from || edge.from == to);
        });
        net_.edges.push_back({from, to, edit.source, NAN, true, addGap(edit.groups[0], edit.groups[1])});
    }

    /// The edges through the groups in turn. If `whole`, they go on at both ends as far as the groups' cells do. A link
    /// has no cells, so it is meant by those on either side of it.
    [[nodiscard]] Net::Trail stretch(bool whole) const {
        const auto nodeOf = [&](const CellSet& group) { return net_.nearestNode(middleOf(sample_, group)); };
        Net::Trail trail{nodeOf(rows_.front())};
        CellSet members;
        for (const CellSet& group : rows_) {
            members = unionOf(members, group);
            for (const int edge : net_.shortestTrail(net_.endOf(trail), nodeOf(group)).edges) {
                if (!trail.edges.empty() && trail.edges.back() == edge) {
                    trail.edges.pop_back();
                } else {
                    trail.edges.push_back(edge);
                }
            }
        }
        if (const auto link = std::ranges::find_if(trail.edges, [&](int edge) { return net_.edges[edge].isLink; });
            link != trail.edges.end()) {
            return {net_.endOf({trail.start, {trail.edges.begin(), link}}), {*link}};
        }
        const std::vector<CellSet> rows = net_.rowsByEdge(sample_.points);
        const std::vector<std::vector<int>> at = net_.edgesAtNodes();
        const auto onwardFrom = [&](int node) {
            const auto isOwn = [&](int edge) {
                return std::ranges::count(trail.edges, edge) == 0 && !net_.edges[edge].isLink &&
                       (rows[edge].empty() || isMostly(rows[edge], members));
            };
            const auto next = std::ranges::find_if(at[node], isOwn);
            return whole && at[node].size() <= 2 && next != at[node].end() ? net_.follow(node, *next, isOwn)
                                                                           : Net::Trail{node};
        };
        std::ranges::copy(onwardFrom(net_.endOf(trail)).edges, std::back_inserter(trail.edges));
        const Net::Trail back = onwardFrom(trail.start);
        trail.edges.insert(trail.edges.begin(), back.edges.rbegin(), back.edges.rend());
        trail.start = net_.endOf(back);
        return trail;
    }

    void changeStretch(const GraphEdit& edit) {
        Net::Trail trail = stretch(edit.kind != EditKind::Cut);
        if (edit.kind == EditKind::Cut) {
            cut(edit, trail);
        } else if (trail.edges.empty()) {
            skip(edit, "no segment runs through its cells");
        } else if (edit.kind == EditKind::Reverse) {
            for (int node = trail.start; const int index : trail.edges) {
                Net::Edge& edge = net_.edges[index];
                edge.to = edge.otherEnd(node);
                edge.from = std::exchange(node, edge.to);
                edge.source = SegmentSource::Drawn;
            }
        } else if (const bool isLink = net_.edges[trail.edges.front()].isLink; remove(edit, trail.edges) && !isLink) {
            std::ranges::for_each(edit.groups, [&](const CellSet& cells) { removed_ = unionOf(removed_, cells); });
        }
    }

    void cut(const GraphEdit& edit, const Net::Trail& trail) {
        const Position middle = middleOf(sample_, unionOf(rows_[0], rows_[1]));
        const std::vector<int> edges = trail.edges.empty() ? net_.edgesAtNodes()[trail.start] : trail.edges;
        const int edge = std::ranges::min(edges, {}, [&](int k) { return distanceBetween(net_.middleOf(k), middle); });
        const bool parted = trail.edges.empty() && trail.start != net_.nearestNode(middleOf(sample_, rows_[1]));
        if (!parted && !net_.isCloud(edge)) {
            remove(edit, {edge});
        }
    }

    /// Takes along the stubs that would be left. Returns false if nothing at all would.
    bool remove(const GraphEdit& edit, std::vector<int> edges) {
        Net rest = net_;
        rest.removeEdges(edges);
        for (const int edge : edges) {
            for (const int node : {net_.edges[edge].from, net_.edges[edge].to}) {
                if (const std::vector<int> left = rest.edgesAtNodes()[node];
                    left.size() == 1 && !rest.edges[left[0]].isLink) {
                    if (const Net::Trail stub = rest.follow(node, left[0]);
                        rest.lengthOf(stub) < shortestStub * sample_.spacing) {
                        rest.removeEdges(stub.edges);
                    }
                }
            }
        }
        if (rest.edges.empty()) {
            skip(edit, "it would leave no segment");
            return false;
        }
        net_ = std::move(rest);
        return true;
    }

    const CellSpace& space_;
    EditSample sample_;
    const Progress& progress_;
    Net net_;
    std::vector<CellSet> rows_; ///< the groups of the edit in hand, in the sample
    CellSet claimed_;           ///< the sample's cells that lines were drawn through
    CellSet ends_;              ///< the cells of the lines' last groups
    CellSet removed_;           ///< the cells of segments that were taken out
    int foundNodes_ = static_cast<int>(net_.nodes.size());
    std::vector<Station> stations_;
    std::vector<Gap> gaps_;
    std::vector<std::string> notes_;
};

} // namespace

LineageGraph editGraph(const PreparedCells& cells, const LineageGraph& found, std::span<const GraphEdit> edits,
                       const GraphOptions& options, std::uint64_t seed, const Progress& progress) {
    const auto needed = keptIf(std::vector(edits.begin(), edits.end()), [&](const GraphEdit& edit) {
        return edit.kind != EditKind::End || isMissed(found, edit.groups.front());
    });
    LineageGraph graph = found;
    if (needed.empty()) {
        return graph;
    }
    progress.report("applying your lineages", 0);
    const Progress quiet = progress.silenced();
    Editor editor(found, sampleFor(found, needed, seed, quiet), quiet);
    for (const GraphEdit& edit : needed) {
        progress.throwIfCancelled();
        editor.apply(edit);
    }
    const Barriers barriers = editor.finish(graph);
    graph.isEdited = true;
    for (const int cell : editor.removedCells()) {
        graph.reaches[cell] /= static_cast<float>(options.unplacedDistance);
    }
    settleCells(graph, cells, placeCells(graph, cells, seed, quiet, barriers), seed, quiet);
    std::erase_if(graph.possibleEnds, [&](const PossibleEnd& end) {
        return 2 * std::ranges::count_if(
                       end.cells,
                       [&](int cell) {
                           return graph.skeleton.segments[graph.skeleton.places[cell].segment].source !=
                                  SegmentSource::Found;
                       }) >
               std::ssize(end.cells);
    });
    return graph;
}

} // namespace veloscope
