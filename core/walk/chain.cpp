#include "core/walk/chain.h"

#include "core/data/parallel.h"

#include <algorithm>
#include <numeric>

namespace veloscope {
namespace {

/// Puts the indices of each row in order, in linear time.
Sparse<double> withSortedRows(const Sparse<double>& matrix) { return transposed(transposed(matrix)); }

} // namespace

Chain chainOn(const Sparse<double>& transitions, std::span<const int> cells) {
    const int count = static_cast<int>(cells.size());
    std::vector<int> stateOf(transitions.rows, -1);
    for (int state = 0; state < count; ++state) {
        stateOf[cells[state]] = state;
    }
    Chain chain;
    chain.leaks.resize(count);
    chain.moves.columns = count;
    chain.moves.indices.reserve(transitions.indices.size());
    chain.moves.values.reserve(transitions.indices.size());
    for (int state = 0; state < count; ++state) {
        for (std::int64_t e = transitions.offsets[cells[state]]; e < transitions.offsets[cells[state] + 1]; ++e) {
            const int next = stateOf[transitions.indices[e]];
            if (next < 0) {
                chain.leaks[state] += transitions.values[e];
            } else if (next != state && transitions.values[e] > 0) {
                chain.moves.append(next, transitions.values[e]);
            }
        }
        chain.moves.endRow();
    }
    chain.moves = withSortedRows(chain.moves);
    return chain;
}

Chain withLeak(Chain chain, double rate) {
    for (double& leak : chain.leaks) {
        leak += rate;
    }
    return chain;
}

Chain lumped(const Chain& chain, std::span<const int> groupOf, int groups) {
    std::vector<std::vector<int>> members(groups);
    for (int state = 0; state < chain.size(); ++state) {
        members[groupOf[state]].push_back(state);
    }
    Chain coarse;
    coarse.leaks.resize(groups);
    coarse.moves.columns = groups;
    std::vector<double> sums(groups);
    std::vector<int> touched;
    for (int group = 0; group < groups; ++group) {
        for (const int state : members[group]) {
            coarse.leaks[group] += chain.leaks[state];
            for (std::int64_t e = chain.moves.offsets[state]; e < chain.moves.offsets[state + 1]; ++e) {
                const int next = groupOf[chain.moves.indices[e]];
                if (sums[next] == 0) {
                    touched.push_back(next);
                }
                sums[next] += chain.moves.values[e];
            }
        }
        std::ranges::sort(touched);
        for (const int next : touched) {
            if (next != group) {
                coarse.moves.append(next, sums[next]);
            }
            sums[next] = 0;
        }
        touched.clear();
        coarse.moves.endRow();
    }
    return coarse;
}

void applyChain(const Chain& chain, std::span<const double> x, std::span<double> result) {
    parallelFor(chain.size(), 8192, [&](int begin, int end) {
        const std::int32_t* next = chain.moves.indices.data();
        const double* move = chain.moves.values.data();
        for (int state = begin; state < end; ++state) {
            const double here = x[state];
            const std::int64_t last = chain.moves.offsets[state + 1];
            std::int64_t e = chain.moves.offsets[state];
            // Two sums, so that an addition need not wait for the one before.
            double even = chain.leaks[state] * here;
            double odd = 0;
            for (; e + 1 < last; e += 2) {
                even += move[e] * (here - x[next[e]]);
                odd += move[e + 1] * (here - x[next[e + 1]]);
            }
            result[state] = even + odd + (e < last ? move[e] * (here - x[next[e]]) : 0);
        }
    });
}

std::vector<double> stepsInto(const Sparse<double>& transitions, std::span<const int> cells,
                              std::span<const char> marked) {
    std::vector<double> chances(cells.size());
    for (std::size_t k = 0; k < cells.size(); ++k) {
        for (std::int64_t e = transitions.offsets[cells[k]]; e < transitions.offsets[cells[k] + 1]; ++e) {
            chances[k] += marked[transitions.indices[e]] != 0 ? transitions.values[e] : 0;
        }
    }
    return chances;
}

} // namespace veloscope
