#include "core/markov/multilevel.h"

#include "core/data/parallel.h"

#include <algorithm>
#include <numeric>

namespace veloscope {
namespace {

constexpr int largestGroup = 12;
constexpr int largestEliminated = 500;
/// Each cut between stretches delays what a sweep carries along the flow, so there are few.
constexpr int stretches = 4;
constexpr int shortestStretch = 4000;

/// Σ move · x over the entries from `e` to `last`.
inline double inflow(const Sparse<double>& moves, std::int64_t e, std::int64_t last, const double* x) {
    const std::int32_t* next = moves.indices.data();
    const double* move = moves.values.data();
    double even = 0;
    double odd = 0;
    for (; e + 1 < last; e += 2) {
        even += move[e] * x[next[e]];
        odd += move[e + 1] * x[next[e + 1]];
    }
    return even + odd + (e < last ? move[e] * x[next[e]] : 0);
}

} // namespace

int groupStates(const Sparse<double>& moves, std::vector<int>& groupOf) {
    groupOf.assign(moves.rows, -1);
    int groups = 0;
    int loners = -1;
    std::vector<std::pair<double, int>> free;
    for (int state = 0; state < moves.rows; ++state) {
        if (groupOf[state] >= 0) {
            continue;
        }
        const auto chances = moves.rowValues(state);
        const auto next = moves.rowIndices(state);
        if (chances.empty()) {
            // A sweep solves these exactly, so they can all share a group.
            groupOf[state] = loners = loners < 0 ? groups++ : loners;
            continue;
        }
        const auto likeliest = std::ranges::max_element(chances) - chances.begin();
        free.clear();
        for (std::size_t k = 0; k < next.size(); ++k) {
            if (groupOf[next[k]] < 0 && chances[k] >= 0.05 * chances[likeliest]) {
                free.emplace_back(-chances[k], next[k]);
            }
        }
        if (free.size() < 3 && groupOf[next[likeliest]] >= 0) {
            groupOf[state] = groupOf[next[likeliest]];
            continue;
        }
        std::ranges::sort(free);
        free.resize(std::min<std::size_t>(free.size(), largestGroup - 1));
        for (const auto& member : free) {
            groupOf[member.second] = groups;
        }
        groupOf[state] = groups++;
    }
    return groups;
}

Multilevel::Multilevel(Chain chain, const Progress& progress) : chain_(std::move(chain)) {
    const Sparse<double>& moves = chain_.moves;
    stretch_ = std::max(shortestStretch, chain_.size() / stretches + 1);
    const auto prepareSweeps = [&] {
        for (int state = 0; state < chain_.size(); ++state) {
            progress.throwIfCancelled();
            const auto chances = moves.rowValues(state);
            const auto next = moves.rowIndices(state);
            inverseDiagonal_.push_back(1 / std::reduce(chances.begin(), chances.end(), chain_.leaks[state]));
            firstSwept_.push_back(moves.offsets[state] +
                                  (std::ranges::lower_bound(next, state - state % stretch_) - next.begin()));
            firstUpper_.push_back(moves.offsets[state] + (std::ranges::upper_bound(next, state) - next.begin()));
        }
    };
    parallelInvoke(prepareSweeps, [&] { groups_ = groupStates(moves, groupOf_); });
    Chain coarse = lumped(chain_, groupOf_, groups_, progress);
    // Where cells differ mostly by noise, neighbours share few neighbours, and small groups keep most of the edges.
    // Such a level would cost as much as this one, and sweeps alone mix such groups well.
    if (groups_ > 4 * largestEliminated && 3 * coarse.moves.indices.size() > moves.indices.size()) {
        std::vector<int> largerOf;
        groups_ = groupStates(coarse.moves, largerOf);
        std::ranges::transform(groupOf_, groupOf_.begin(), [&](int group) { return largerOf[group]; });
        coarse = lumped(coarse, largerOf, groups_, progress);
    }
    if (groups_ <= largestEliminated) {
        exact_.emplace(coarse, progress).factorise(coarse, progress);
    } else {
        coarser_ = std::make_unique<Multilevel>(std::move(coarse), progress);
    }
}

void Multilevel::apply(std::span<const double> b, std::span<double> x) const {
    const Sparse<double>& moves = chain_.moves;
    const int count = chain_.size();
    const auto swept = [&](int i) { return inflow(moves, firstSwept_[i], firstUpper_[i], x.data()); };
    const auto unswept = [&](int i, const double* values) {
        return inflow(moves, moves.offsets[i], firstSwept_[i], values) +
               inflow(moves, firstUpper_[i], moves.offsets[i + 1], values);
    };
    const auto forEachState = [&](const auto& visit) { parallelEach(count, stretch_, [&](int i) { visit(i); }); };

    forEachState([&](int i) { x[i] = (b[i] + swept(i)) * inverseDiagonal_[i]; });
    // What a sweep from 0 leaves of b is what it ignored.
    std::vector<double> perState(count);
    forEachState([&](int i) { perState[i] = unswept(i, x.data()); });
    std::vector<double> residual(groups_);
    for (int i = 0; i < count; ++i) {
        residual[groupOf_[i]] += perState[i];
    }
    const std::vector<double> correction = coarseCorrection(residual);
    for (int i = 0; i < count; ++i) {
        perState[i] = x[i] + correction[groupOf_[i]];
    }
    forEachState([&](int i) { x[i] = (b[i] + swept(i) + unswept(i, perState.data())) * inverseDiagonal_[i]; });
}

std::vector<double> Multilevel::coarseCorrection(std::span<const double> b) const {
    if (exact_) {
        return exact_->solve(b);
    }
    std::vector<double> x(groups_);
    coarser_->apply(b, x);
    // A second round (a W-cycle) keeps the number of iterations from growing with the levels, and costs
    // little where the level is much smaller.
    if (4 * groups_ < chain_.size()) {
        std::vector<double> rest(groups_);
        std::vector<double> more(groups_);
        applyChain(coarser_->chain(), x, rest);
        std::ranges::transform(b, rest, rest.begin(), std::minus());
        coarser_->apply(rest, more);
        std::ranges::transform(x, more, x.begin(), std::plus());
    }
    return x;
}

} // namespace veloscope
