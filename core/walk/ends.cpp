#include "core/walk/ends.h"

#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/lineage/routes.h"
#include "core/markov/chain.h"
#include "core/markov/graph.h"
#include "core/markov/peaks.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

/// How far an end must stand out in latent time, and the least share of the cells that lead to it alone.
constexpr double endHeight = 0.02;
constexpr double branchShare = 0.005;
constexpr double tipShare = 0.02;
/// A dead end that keeps less of the walks that it started with is a second origin or a sideshoot.
constexpr double keptShare = 0.5;
/// Walks from the lineages that a tip without evidence must gather for each of its cells. Cells at rest keep their
/// own walks too.
constexpr double fedShare = 0.05;

/// Where walks are after `steps`, if `walks` start in each cell.
std::vector<double> walksAfter(const Sparse<double>& transitions, int steps, std::vector<double> walks,
                               const Progress& progress) {
    for (int step = 0; step < steps; ++step) {
        progress.throwIfCancelled();
        std::vector<double> next(transitions.rows);
        for (int cell = 0; cell < transitions.rows; ++cell) {
            for (std::int64_t e = transitions.offsets[cell]; e < transitions.offsets[cell + 1]; ++e) {
                next[transitions.indices[e]] += walks[cell] * transitions.values[e];
            }
        }
        walks = std::move(next);
    }
    return walks;
}

double sumAt(std::span<const double> values, std::span<const int> cells) {
    return std::accumulate(cells.begin(), cells.end(), 0.0, [&](double sum, int cell) { return sum + values[cell]; });
}

std::ptrdiff_t countMarked(std::span<const int> cells, std::span<const char> marks) {
    return std::ranges::count_if(cells, [&](int cell) { return marks[cell] != 0; });
}

/// The share of the steps from an end's tip that stay on its branch.
double stayingShare(const Sparse<double>& transitions, const EndRegion& end) {
    return mean(stepsInto(transitions, end.tip, membership(end.branch, transitions.rows)));
}

/// The cells near one end of a segment: more of them where they pile up, as they do once a lineage stops advancing.
CellSet lastCells(const Skeleton& skeleton, int segment, bool forward) {
    const CellSet cells = stretchOf(skeleton, segment, 0, 1);
    const auto near = std::ranges::count_if(
        cells, [&](int cell) { return std::abs(skeleton.places[cell].along - (forward ? 1 : 0)) < 0.25; });
    const double share =
        std::clamp(static_cast<double>(near) / static_cast<double>(std::max<std::size_t>(cells.size(), 1)), 0.25, 0.6);
    return stretchOf(skeleton, segment, forward ? 1 - share : 0, forward ? 1 : share);
}

/// The same for the segments that lead into a joint, as one end.
EndRegion endAt(const Skeleton& skeleton, int joint) {
    EndRegion end;
    for (int index = 0; index < skeleton.segmentCount(); ++index) {
        if (const Segment& segment = skeleton.segments[index]; segment.to == joint || segment.from == joint) {
            std::ranges::copy(lastCells(skeleton, index, segment.to == joint), std::back_inserter(end.tip));
            std::ranges::copy(stretchOf(skeleton, index, 0, 1), std::back_inserter(end.branch));
        }
    }
    std::ranges::sort(end.tip);
    std::ranges::sort(end.branch);
    end.walks = static_cast<double>(end.branch.size());
    return end;
}

/// For each joint, the joint at which the flow comes nearest to it: itself if a directed segment leads into it, that
/// of its neighbour along an open segment, or -1.
std::vector<int> lastReached(const Lineages& lineages) {
    const std::vector<Segment>& segments = lineages.skeleton.segments;
    std::vector<int> reached(lineages.skeleton.jointCount(), -1);
    for (std::size_t round = 0; round <= segments.size(); ++round) {
        for (std::size_t index = 0; index < segments.size(); ++index) {
            const Segment& segment = segments[index];
            if (lineages.verdicts[index].isDirected()) {
                reached[segment.to] = segment.to;
            } else if (round > 0 && std::min(reached[segment.from], reached[segment.to]) < 0) {
                reached[segment.from] = reached[segment.to] = std::max(reached[segment.from], reached[segment.to]);
            }
        }
    }
    return reached;
}

int crossingOf(const Walk& walk, const Graph& graph, const Progress& progress) {
    return std::ranges::max(breadthFirst(graph, walk.roots, progress).hops);
}

} // namespace

std::vector<EndRegion> endRegions(const Lineages& lineages, const Walk& walk, const Progress& progress) {
    const Skeleton& skeleton = lineages.skeleton;
    if (!lineages.anyDirected()) {
        return {};
    }
    const int cells = walk.transitions.rows;
    std::vector<double> walks;
    std::vector<double> fed;
    const auto gathersWalks = [&](const EndRegion& end) {
        if (fed.empty()) {
            const int steps = crossingOf(walk, graphOfSteps(walk.transitions, progress), progress);
            std::vector<double> directed(cells);
            std::ranges::transform(allIndices(cells), directed.begin(),
                                   [&](int cell) { return lineages.verdictAt(cell).isDirected(); });
            parallelInvoke([&] { walks = walksAfter(walk.transitions, steps, std::vector(cells, 1.0), progress); },
                           [&] { fed = walksAfter(walk.transitions, steps, directed, progress); });
        }
        return sumAt(walks, end.branch) >= keptShare * static_cast<double>(end.branch.size()) &&
               sumAt(fed, end.tip) >= fedShare * static_cast<double>(end.tip.size());
    };
    const std::vector<int> reached = lastReached(lineages);
    const std::vector<int> degrees = skeleton.degrees();
    std::vector<char> leadsOn(reached.size());
    for (int index = 0; index < skeleton.segmentCount(); ++index) {
        if (lineages.verdicts[index].isDirected()) {
            leadsOn[skeleton.segments[index].from] = 1;
        }
    }
    std::vector<EndRegion> ends;
    // The tips of open branches first: where one is an end, the joint that it leaves is none.
    for (const bool open : {true, false}) {
        for (int joint = 0; joint < std::ssize(reached); ++joint) {
            if (reached[joint] < 0 || leadsOn[joint] != 0 ||
                (open ? reached[joint] == joint || degrees[joint] > 1 : reached[joint] != joint)) {
                continue;
            }
            EndRegion end = endAt(skeleton, joint);
            if (end.tip.size() >= 3 && (!open || gathersWalks(end))) {
                leadsOn[reached[joint]] = 1;
                ends.push_back(std::move(end));
            }
        }
    }
    std::ranges::stable_sort(ends, std::greater(), &EndRegion::walks);
    return ends;
}

// Peaks of latent time, not traps of the walk: a fate that leaks into its neighbour is no trap, but it is an end.
std::vector<EndRegion> endRegions(const Walk& walk, const Progress& progress) {
    const Graph graph = graphOfSteps(walk.transitions, progress);
    const std::vector<double> walks =
        walksAfter(walk.transitions, crossingOf(walk, graph, progress), std::vector(graph.rows, 1.0), progress);
    const int leastCells = std::max(5, static_cast<int>(branchShare * graph.rows));
    const std::vector<double> heights = averaged(graph, walk.latentTime);
    std::vector<EndRegion> ends;
    for (Peak& peak : prominentPeaks(firmEdges(graph, progress), heights, std::vector(graph.rows, endHeight),
                                     leastCells, progress)) {
        // The firm edges leave fragments, which each have a highest cell.
        const auto higher = [&](int other) { return heights[other] > heights[peak.summit] + endHeight; };
        if (std::ssize(peak.slopes) < leastCells || std::ranges::any_of(graph.rowIndices(peak.summit), higher)) {
            continue;
        }
        const auto size = std::ssize(peak.slopes);
        const auto count = std::clamp<std::ptrdiff_t>(std::lround(tipShare * graph.rows), 1, (size + 1) / 2);
        EndRegion end{{peak.slopes.begin(), peak.slopes.begin() + count}, std::move(peak.slopes)};
        end.walks = sumAt(walks, end.branch);
        if (end.walks >= keptShare * static_cast<double>(size)) {
            std::ranges::sort(end.tip);
            std::ranges::sort(end.branch);
            ends.push_back(std::move(end));
        }
    }
    std::ranges::stable_sort(ends, std::greater(), &EndRegion::walks);
    // The firm edges can also cut one path into pieces, each with a peak, from which most steps lead on.
    if (!ends.empty()) {
        const auto runsOn = [&](const EndRegion& end) { return stayingShare(walk.transitions, end) < 0.5; };
        ends.erase(std::remove_if(ends.begin() + 1, ends.end(), runsOn), ends.end());
    }
    return ends;
}

CellSet tipsOutside(const std::vector<EndRegion>& ends, const CellSet& target, int cellCount) {
    const std::vector<char> inTarget = membership(target, cellCount);
    CellSet tips;
    for (const EndRegion& end : ends) {
        if (4 * countMarked(end.tip, inTarget) < std::ssize(end.tip)) {
            std::ranges::copy_if(end.tip, std::back_inserter(tips), [&](int cell) { return inTarget[cell] == 0; });
        }
    }
    std::ranges::sort(tips);
    return tips;
}

CellSet competingTips(std::vector<EndRegion> ends, const CellSet& target, int cellCount) {
    const std::vector<char> inTarget = membership(target, cellCount);
    std::erase_if(ends,
                  [&](const EndRegion& end) { return 4 * countMarked(end.branch, inTarget) >= std::ssize(target); });
    return tipsOutside(ends, target, cellCount);
}

} // namespace veloscope
