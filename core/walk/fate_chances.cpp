#include "core/walk/fate_chances.h"

#include "core/data/set_algebra.h"
#include "core/data/statistics.h"
#include "core/walk/target_solver.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>
#include <utility>

namespace veloscope {
namespace {

/// The typical number of steps from a root to any end.
double crossingOf(const Walk& walk, const HittingTimes& times) {
    std::vector<double> steps;
    for (const int root : walk.roots) {
        if (times.exitTime[root] > 0) {
            steps.push_back(times.exitTime[root]);
        }
    }
    return steps.empty() ? std::fmax(quantile(times.exitTime, 0.9), 0) : median(steps);
}

} // namespace

void separateTips(std::vector<EndRegion>& ends, int cellCount) {
    std::vector<char> taken(cellCount);
    for (EndRegion& end : ends | std::views::reverse) {
        std::erase_if(end.tip, [&](int cell) { return std::exchange(taken[cell], 1) != 0; });
    }
    std::erase_if(ends, [](const EndRegion& end) { return end.tip.empty(); });
}

Fates solveFates(const Walk& walk, std::vector<EndRegion> ends, const Progress& progress) {
    const int cells = walk.transitions.rows;
    const int count = static_cast<int>(ends.size());
    Fates fates{std::move(ends), {cells, count}};
    const CellSet tips = tipsOutside(fates.ends, {}, cells);
    const TargetSolver solver({std::shared_ptr<const Walk>(), &walk});
    for (int end = 0; end < count; ++end) {
        const HittingTimes times = solver.exact(fates.ends[end].tip, without(tips, fates.ends[end].tip), progress);
        for (int cell = 0; cell < cells; ++cell) {
            fates.probabilities(cell, end) = static_cast<float>(times.reachProbability[cell]);
        }
        fates.crossing = end == 0 ? crossingOf(walk, times) : fates.crossing;
    }
    // Walks that are trapped for very long are given up, so the chances may fall short of 1.
    for (int cell = 0; cell < cells; ++cell) {
        const auto chances = fates.probabilities.row(cell);
        if (const float sum = std::reduce(chances.begin(), chances.end()); sum > 0) {
            std::ranges::transform(chances, chances.begin(), [sum](float chance) { return chance / sum; });
        }
    }
    return fates;
}

} // namespace veloscope
