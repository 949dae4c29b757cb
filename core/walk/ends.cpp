#include "core/walk/ends.h"

#include "core/data/statistics.h"
#include "core/markov/chain.h"
#include "core/markov/graph.h"
#include "core/markov/peaks.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// How far an end must stand out in latent time, and the least share of the cells that lead to it alone.
constexpr double endHeight = 0.02;
constexpr double branchShare = 0.005;
constexpr double tipShare = 0.02;
/// A dead end that keeps less of the walks that it started with is a second origin or a sideshoot.
constexpr double keptShare = 0.5;

/// Where walks are after `steps`, if one starts in each cell.
std::vector<double> walksAfter(const Sparse<double>& transitions, int steps, const Progress& progress) {
    std::vector<double> walks(transitions.rows, 1);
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

std::ptrdiff_t countMarked(std::span<const int> cells, std::span<const char> marks) {
    return std::ranges::count_if(cells, [&](int cell) { return marks[cell] != 0; });
}

/// The share of the steps from an end's tip that stay on its branch.
double stayingShare(const Sparse<double>& transitions, const EndRegion& end) {
    return mean(stepsInto(transitions, end.tip, membership(end.branch, transitions.rows)));
}

} // namespace

// Peaks of latent time, not traps of the walk: a fate that leaks into its neighbour is no trap, but it is an end.
std::vector<EndRegion> endRegions(const Walk& walk, const Progress& progress) {
    const Graph graph = graphOfSteps(walk.transitions, progress);
    const int crossing = std::ranges::max(breadthFirst(graph, walk.roots, progress).hops);
    const std::vector<double> walks = walksAfter(walk.transitions, crossing, progress);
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
        for (const int cell : end.branch) {
            end.walks += walks[cell];
        }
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
