#include "core/data/statistics.h"
#include "core/dynamics/gathering.h"
#include "core/markov/chain.h"
#include "core/markov/peaks.h"
#include "core/paper/model.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// How far an end must stand out in latent time, and the least share of the cells that lead to it alone.
constexpr double endHeight = 0.02;
constexpr double branchShare = 0.005;
constexpr double tipShare = 0.02;

/// The share of the steps from an end's tip that stay on its branch.
double stayingShare(const Sparse<double>& transitions, const EndRegion& end) {
    return mean(stepsInto(transitions, end.tip, membership(end.branch, transitions.rows)));
}

} // namespace

// Peaks of latent time, not traps of the walk: a fate that leaks into its neighbour is no trap, but it is an end.
std::vector<EndRegion> peakEnds(const Sparse<double>& transitions, const LatentTime& latent, const Progress& progress) {
    const Graph graph = graphOfSteps(transitions, progress);
    const std::vector<double> walks =
        walksAfter(transitions, crossingOf(graph, latent.roots, progress), std::vector(graph.rows, 1.0), progress);
    const int leastCells = std::max(5, static_cast<int>(branchShare * graph.rows));
    const std::vector<double> heights = averaged(graph, latent.times);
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
        const auto runsOn = [&](const EndRegion& end) { return stayingShare(transitions, end) < 0.5; };
        ends.erase(std::remove_if(ends.begin() + 1, ends.end(), runsOn), ends.end());
    }
    return ends;
}

} // namespace veloscope
