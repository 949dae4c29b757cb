#include "core/markov/chain.h"

#include "core/data/parallel.h"

#include <algorithm>
#include <numeric>

namespace veloscope {

Chain chainOn(const Sparse<double>& transitions, std::span<const int> cells, const Progress& progress) {
    const int count = static_cast<int>(cells.size());
    std::vector<int> stateOf(transitions.rows, -1);
    for (int state = 0; state < count; ++state) {
        stateOf[cells[state]] = state;
    }
    const auto visitSteps = [&](int state, const auto& onMove) {
        double leak = 0;
        for (std::int64_t e = transitions.offsets[cells[state]]; e < transitions.offsets[cells[state] + 1]; ++e) {
            const int next = stateOf[transitions.indices[e]];
            if (next < 0) {
                leak += transitions.values[e];
            } else if (next != state && transitions.values[e] > 0) {
                onMove(next, e);
            }
        }
        return leak;
    };

    constexpr int grain = 2048;
    Chain chain;
    Sparse<double>& moves = chain.moves;
    chain.leaks.resize(count);
    moves.rows = moves.columns = count;
    moves.offsets.resize(count + 1);
    parallelFor(count, grain, [&](int begin, int end) {
        progress.throwIfCancelled();
        for (int state = begin; state < end; ++state) {
            chain.leaks[state] = visitSteps(state, [&](int, std::int64_t) { ++moves.offsets[state + 1]; });
        }
    });
    std::partial_sum(moves.offsets.begin(), moves.offsets.end(), moves.offsets.begin());
    allocateEntries(moves);
    parallelFor(count, grain, [&](int begin, int end) {
        progress.throwIfCancelled();
        // The next state in the upper half and the entry's place in the lower: integers sort fastest.
        std::vector<std::int64_t> keys;
        for (int state = begin; state < end; ++state) {
            const std::int64_t first = transitions.offsets[cells[state]];
            keys.clear();
            visitSteps(state, [&](std::int64_t next, std::int64_t e) { keys.push_back(next << 32 | (e - first)); });
            if (!std::ranges::is_sorted(keys)) {
                std::ranges::sort(keys);
            }
            for (std::int64_t place = moves.offsets[state]; const std::int64_t key : keys) {
                moves.indices[place] = static_cast<std::int32_t>(key >> 32);
                moves.values[place++] = transitions.values[first + (key & 0xffffffff)];
            }
        }
    });
    return chain;
}

Chain withLeak(Chain chain, double rate) {
    for (double& leak : chain.leaks) {
        leak += rate;
    }
    return chain;
}

Chain lumped(const Chain& chain, std::span<const int> groupOf, int groups, const Progress& progress) {
    std::vector<std::vector<int>> members(groups);
    for (int state = 0; state < chain.size(); ++state) {
        members[groupOf[state]].push_back(state);
    }
    Chain coarse;
    coarse.leaks.resize(groups);
    std::vector<std::vector<std::pair<int, double>>> rows(groups);
    parallelFor(groups, groups / 8 + 256, [&](int begin, int end) {
        std::vector<double> sums(groups);
        std::vector<int> touched;
        for (int group = begin; group < end; ++group) {
            progress.throwIfCancelled();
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
            rows[group].reserve(touched.size());
            for (const int next : touched) {
                if (next != group) {
                    rows[group].emplace_back(next, sums[next]);
                }
                sums[next] = 0;
            }
            touched.clear();
        }
    });
    coarse.moves.columns = groups;
    for (const auto& row : rows) {
        for (const auto& [next, chance] : row) {
            coarse.moves.append(next, chance);
        }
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
    parallelFor(static_cast<int>(cells.size()), 8192, [&](int begin, int end) {
        for (int k = begin; k < end; ++k) {
            for (std::int64_t e = transitions.offsets[cells[k]]; e < transitions.offsets[cells[k] + 1]; ++e) {
                if (marked[transitions.indices[e]] != 0) {
                    chances[k] += transitions.values[e];
                }
            }
        }
    });
    return chances;
}

} // namespace veloscope
