#include "core/lineage/edits/edits.h"

#include "core/data/random.h"
#include "core/data/set_algebra.h"
#include "core/lineage/edits/lay_line.h"
#include "core/lineage/edits/stations.h"
#include "core/lineage/edits/stretches.h"
#include "core/lineage/shape/islands.h"
#include "core/preprocess/prepare.h"

#include <algorithm>
#include <fmt/core.h>

namespace veloscope {
namespace {

/// Each group has at least this many of its cells in the sample, if it has so many.
constexpr int leastSampled = 30;
/// A way runs along an edge if it passes this many of its cells.
constexpr std::size_t leastCrossing = 3;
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

/// Whether no curve runs through these points.
bool isMissed(const Curves& curves, const Matrix<float>& points) {
    return points.rows() > 1 && offsetOf(stepsFromCurves(curves, points)) > missedOffset;
}

class Editor {
public:
    Editor(const LineageGraph& found, EditSample sample, const Progress& progress)
        : space_(*found.space), sample_(std::move(sample)), progress_(progress), net_(found.curves) {}

    void apply(GraphEdit edit) {
        endsWithLine_ = false;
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
            if (edit.kind == EditKind::Branch || !isMostly(rows_.front(), claimed_)) {
                addBranch(edit);
            }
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
        while (contractEmptySegment(sample_, foundNodes_, net_)) {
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
                        const auto& [gap, note] = gaps_[net_.edges[edge].gap];
                        graph.gaps.push_back(gap);
                        if (!note.empty() && std::ranges::count(graph.editNotes, note) == 0) {
                            graph.editNotes.push_back(note);
                        }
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
        if (endsWithLine_ && std::ranges::count(graph.curves.segments, SegmentSource::Drawn, &Segment::source) == 0) {
            graph.editNotes.emplace_back("The line that you drew was left out, as no cells lie along it.");
        }
        return barriersOf(stations_, net_, segmentOfEdge, space_.points.rows());
    }

    /// Those of the segments that were taken out, and not drawn again.
    [[nodiscard]] CellSet removedCells() const { return unionOfAll(removals_); }

private:
    void skip(const GraphEdit& edit, std::string_view reason) {
        notes_.push_back(
            fmt::format("Your {} was not applied, as {}.", editNouns[static_cast<std::size_t>(edit.kind)], reason));
    }

    /// Of the gap before a group.
    static std::string gapNote(const GraphEdit& edit, std::size_t group, bool detour) {
        const std::string where = group == 0 || edit.labels[group].empty()
                                      ? ""
                                      : fmt::format(" between {} and {}", edit.labels[group - 1], edit.labels[group]);
        return fmt::format(
            fmt::runtime(
                detour ? "Your {} jumps a gap{}, with no cells of either. It was led through the other cells that "
                         "connect them: check that those belong to it."
                       : "Your {} jumps a gap with no cells{}. Nothing in the data shows that cells cross there."),
            editNouns[static_cast<std::size_t>(edit.kind)], where);
    }

    /// Returns its number. The note is given if a line still crosses it after all edits.
    int addGap(const CellSet& before, const CellSet& after, std::string note) {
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
        gaps_.emplace_back(Gap{facing(before, after), facing(after, before)}, std::move(note));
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
        const CellSet cells = unionOfAll(line.groups);
        line.corners = curveThrough(sample_, stations, line, progress_);
        layLine(line, sample_, claimed_, net_);
        endsWithLine_ = true;
        claimed_ = unionOf(claimed_, cells);
        std::erase_if(removals_, [&](const CellSet& removed) {
            return std::ranges::any_of(
                line.groups, [&](const CellSet& rows) { return isMostly(pick(sample_.cells, rows), removed); });
        });
    }

    void draw(const GraphEdit& edit) {
        const CellSet named = unionOfAll(rows_);
        std::vector<CellSet> groups{rows_.front()};
        std::vector<std::size_t> jumps;
        for (std::size_t k = 1; k < rows_.size(); ++k) {
            const auto [contact, between] = passageBetween(sample_, rows_[k - 1], rows_[k], named);
            const bool detour = contact == Contact::ThroughOthers && edit.kind == EditKind::Lineage;
            if (detour) {
                notes_.push_back(gapNote(edit, k, true));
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
                addGap(edit.groups[k - 1], edit.groups[k], gapNote(edit, k, false));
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
        lay({{}, {own}, false, true, isMissed(net_.curves(), selectRows(sample_.points, own))},
            {net_.nodes[net_.edges[edge].from], middle});
        stations_.push_back({edit.groups.front(), net_.middleOf(static_cast<int>(net_.edges.size()) - 1), {}});
        stations_.back().beside.fill(stations_.back().middle);
        ends_ = unionOf(ends_, edit.groups.front());
        if (passageBetween(sample_, trunk, own).contact == Contact::None) {
            net_.edges.back().gap = addGap(pick(sample_.cells, trunk), edit.groups.front(), gapNote(edit, 0, false));
        }
    }

    void join(const GraphEdit& edit) {
        const int from = anchorOf(net_, sample_, rows_[0]);
        const int to = anchorOf(net_, sample_, rows_[1]);
        if (from == to || net_.shortestTrail(from, to).edges.size() == 1) {
            skip(edit, "its two places are joined already");
            return;
        }
        const bool jumps = edit.source == SegmentSource::Drawn &&
                           passageBetween(sample_, rows_[0], rows_[1]).contact != Contact::Direct;
        std::erase_if(net_.edges, [&](const Net::Edge& edge) {
            return edge.from == edge.to && (edge.from == from || edge.from == to);
        });
        net_.edges.push_back({from, to, edit.source, NAN, true,
                              addGap(edit.groups[0], edit.groups[1], jumps ? gapNote(edit, 1, false) : "")});
    }

    void changeStretch(const GraphEdit& edit) {
        const Net::Trail trail = edit.kind == EditKind::Cut ? edgeBetween(net_, sample_, rows_[0], rows_[1])
                                                            : stretchThrough(net_, sample_, rows_);
        if (trail.edges.empty()) {
            skip(edit, "no segment runs through its cells");
        } else if (edit.kind == EditKind::Reverse) {
            giveDirection(trail, net_);
        } else if (const bool hasCells = edit.kind == EditKind::Remove && !net_.edges[trail.edges.front()].isLink;
                   !removeWithStubs(trail.edges, sample_, net_)) {
            skip(edit, "it would leave no segment");
        } else if (hasCells) {
            removals_.push_back(unionOfAll(edit.groups));
        }
    }

    const CellSpace& space_;
    EditSample sample_;
    const Progress& progress_;
    Net net_;
    std::vector<CellSet> rows_;     ///< the groups of the edit in hand, in the sample
    CellSet claimed_;               ///< the sample's cells that lines were drawn through
    CellSet ends_;                  ///< the cells of the lines' last groups
    std::vector<CellSet> removals_; ///< the cells of each segment that was taken out
    bool endsWithLine_ = false;     ///< the last edit laid one
    int foundNodes_ = static_cast<int>(net_.nodes.size());
    std::vector<Station> stations_;
    std::vector<std::pair<Gap, std::string>> gaps_;
    std::vector<std::string> notes_;
};

} // namespace

LineageGraph editGraph(const PreparedCells& cells, const LineageGraph& found, std::span<const GraphEdit> edits,
                       const GraphOptions& options, std::uint64_t seed, const Progress& progress) {
    const auto needed = keptIf(std::vector(edits.begin(), edits.end()), [&](const GraphEdit& edit) {
        return edit.kind != EditKind::End ||
               isMissed(found.curves, selectRows(found.space->points, edit.groups.front()));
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
    std::erase_if(graph.possibleEnds, [&](const PossibleEnd& end) { return isMostly(end.cells, graph.drawnEnds); });
    return graph;
}

} // namespace veloscope
