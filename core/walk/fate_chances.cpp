#include "core/walk/fate_chances.h"

#include "core/data/set_algebra.h"
#include "core/markov/lumps.h"
#include "core/walk/target_solver.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>
#include <utility>

namespace veloscope {
namespace {

/// Whether every walk ends soon or has no way to. The chances then sum to 1 or 0, to about the solver's tolerance.
bool walksAllEnd(const Sparse<double>& transitions, std::span<const double> exitTimes) {
    const auto neverEnds = [&](int cell) { return std::isnan(exitTimes[cell]); };
    return std::ranges::all_of(allIndices(transitions.rows), [&](int cell) {
        return neverEnds(cell) ? std::ranges::all_of(transitions.rowIndices(cell), neverEnds)
                               : exitTimes[cell] <= longestTrustedWalk;
    });
}

/// Gives the first end what the others leave.
void leaveRestToFirst(EndChances& known, std::span<const double> exitTimes) {
    constexpr double rounding = 1e-5;
    for (int cell = 0; cell < known.chances.rows(); ++cell) {
        const auto chances = known.chances.row(cell);
        const auto steps = known.weightedSteps.row(cell);
        if (const double rest = 1 - std::reduce(chances.begin(), chances.end(), 0.0);
            rest > rounding && !std::isnan(exitTimes[cell])) {
            chances[0] = static_cast<float>(rest);
            steps[0] =
                static_cast<float>(std::max(exitTimes[cell] - std::reduce(steps.begin(), steps.end(), 0.0), 0.0));
        }
    }
}

} // namespace

void separateTips(std::vector<EndRegion>& ends, int cellCount) {
    std::vector<char> taken(cellCount);
    for (EndRegion& end : ends | std::views::reverse) {
        std::erase_if(end.tip, [&](int cell) { return std::exchange(taken[cell], 1) != 0; });
    }
    std::erase_if(ends, [](const EndRegion& end) { return end.tip.empty(); });
}

EndChances chancesOfEnds(const Walk& walk, const std::vector<EndRegion>& ends, const Progress& progress) {
    if (walk.known && std::ranges::equal(walk.known->tips, ends, {}, {}, &EndRegion::tip)) {
        return *walk.known;
    }
    const int cells = walk.transitions.rows;
    const int count = static_cast<int>(ends.size());
    EndChances known{std::vector<CellSet>(count), {cells, count}, {cells, count}};
    std::ranges::transform(ends, known.tips.begin(), &EndRegion::tip);
    const CellSet tips = tipsOutside(ends, {}, cells);
    const TargetSolver solver({std::shared_ptr<const Walk>(), &walk});
    for (int end = count - 1; end >= 0; --end) {
        const HittingTimes times = solver.exact(ends[end].tip, without(tips, ends[end].tip), progress);
        for (int cell = 0; cell < cells; ++cell) {
            const double chance = times.reachProbability[cell];
            known.chances(cell, end) = static_cast<float>(chance);
            known.weightedSteps(cell, end) =
                static_cast<float>(std::fmin(std::fmax(chance * times.conditionalTime[cell], 0), 1e30));
        }
        if (end == 1 && walksAllEnd(walk.transitions, times.exitTime)) {
            leaveRestToFirst(known, times.exitTime);
            break;
        }
    }
    // Walks that are trapped for very long are given up, so the chances may fall short of 1.
    for (int cell = 0; cell < cells; ++cell) {
        const auto chances = known.chances.row(cell);
        if (const float sum = std::reduce(chances.begin(), chances.end()); sum > 0) {
            std::ranges::transform(chances, chances.begin(), [sum](float chance) { return chance / sum; });
        }
    }
    return known;
}

} // namespace veloscope
