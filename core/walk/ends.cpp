#include "core/walk/ends.h"

#include "core/walk/hitting.h"
#include "core/walk/latent_time.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

constexpr double endHeight = 0.04;
constexpr double tipShare = 0.02;

/// ln(p_ij) less its mean over the row: how much the walk prefers each edge of `graph`.
std::vector<float> preferences(const Graph& graph, const Sparse<double>& transitions) {
    std::vector<float> leanings(graph.indices.size());
    for (int cell = 0; cell < graph.rows; ++cell) {
        std::int64_t e = graph.offsets[cell];
        for (std::int64_t t = transitions.offsets[cell]; t < transitions.offsets[cell + 1]; ++t) {
            while (graph.indices[e] != transitions.indices[t]) {
                ++e;
            }
            leanings[e] = static_cast<float>(std::log(std::max(transitions.values[t], 1e-40)));
        }
    }
    return leanings;
}

} // namespace

std::vector<EndRegion> endRegions(const Sparse<double>& transitions, const Progress& progress) {
    const Graph graph = graphOfSteps(transitions);
    std::vector<EndRegion> ends;
    for (Peak& peak : potentialPeaks(graph, preferences(graph, transitions), endHeight, graph.rows / 100, progress)) {
        const auto count =
            std::clamp<std::ptrdiff_t>(std::lround(tipShare * graph.rows), 1, (std::ssize(peak.slopes) + 1) / 2);
        EndRegion end{{peak.slopes.begin(), peak.slopes.begin() + count}, std::move(peak.slopes)};
        std::ranges::sort(end.tip);
        std::ranges::sort(end.branch);
        ends.push_back(std::move(end));
    }
    std::ranges::stable_sort(ends, std::greater(), [](const EndRegion& end) { return end.branch.size(); });
    return ends;
}

CellSet competingTips(const std::vector<EndRegion>& ends, const CellSet& target, int cellCount) {
    const std::vector<char> inTarget = membership(target, cellCount);
    const auto shared = [&](const CellSet& cells) {
        return std::ranges::count_if(cells, [&](int cell) { return inTarget[cell] != 0; });
    };
    CellSet tips;
    for (const EndRegion& end : ends) {
        if (4 * shared(end.branch) < std::ssize(target) && 4 * shared(end.tip) < std::ssize(end.tip)) {
            std::ranges::copy_if(end.tip, std::back_inserter(tips), [&](int cell) { return inTarget[cell] == 0; });
        }
    }
    std::ranges::sort(tips);
    return tips;
}

Matrix<double> clusterTimes(const Sparse<double>& transitions, const Column& clusters, const Progress& progress) {
    const int count = static_cast<int>(clusters.categories.size());
    std::vector<CellSet> members(count);
    for (int cell = 0; cell < std::ssize(clusters.codes); ++cell) {
        if (clusters.codes[cell] >= 0) {
            members[clusters.codes[cell]].push_back(cell);
        }
    }
    const std::vector<EndRegion> ends = endRegions(transitions, progress);
    Matrix<double> table(count, count, NAN);
    for (int to = 0; to < count; ++to) {
        progress.report("timing the ways between clusters", static_cast<double>(to) / count);
        if (members[to].empty()) {
            continue;
        }
        const HittingTimes times =
            hittingTimes(transitions, members[to], competingTips(ends, members[to], transitions.rows), {}, progress);
        for (int from = 0; from < count; ++from) {
            double arrivals = 0;
            double steps = 0;
            for (const int cell : members[from]) {
                if (std::isfinite(times.conditionalTime[cell])) {
                    arrivals += times.reachProbability[cell];
                    steps += times.reachProbability[cell] * times.conditionalTime[cell];
                }
            }
            if (arrivals > hardlyReached * static_cast<double>(members[from].size())) {
                table(from, to) = steps / arrivals;
            }
        }
    }
    return table;
}

} // namespace veloscope
