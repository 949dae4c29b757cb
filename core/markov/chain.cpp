#include "core/markov/chain.h"

#include "core/data/parallel.h"
#include "core/data/prefetch.h"
#include "core/data/vector_math.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

namespace veloscope {
namespace {

/// The rows are read in their own order, which is faster than in that of the states.
template <class T>
Chain chainOfEdges(const Sparse<T>& edges, const auto& chanceOf, std::span<const int> cells, const Progress& progress) {
    const int count = static_cast<int>(cells.size());
    const std::vector<int> stateOf = invertedPlaces(cells, edges.rows);
    const auto visitSteps = [&](int cell, const auto& onMove) {
        double leak = 0;
        const std::int64_t last = edges.offsets[cell + 1];
        for (std::int64_t e = edges.offsets[cell]; e < last; ++e) {
            if (const int next = stateOf[edges.indices[e]]; next < 0) {
                leak += chanceOf(e);
            } else if (edges.indices[e] != cell && chanceOf(e) > 0) {
                onMove(next, chanceOf(e));
            }
        }
        return leak;
    };

    constexpr int grain = 1024;
    Chain chain;
    Sparse<double>& moves = chain.moves;
    chain.leaks.resize(count);
    moves.rows = moves.columns = count;
    moves.offsets.resize(count + 1);
    parallelEach(edges.rows, grain, progress, [&](int cell) {
        if (const int state = stateOf[cell]; state >= 0) {
            int size = 0;
            chain.leaks[state] = visitSteps(cell, [&](int, double) { ++size; });
            moves.offsets[state + 1] = size;
        }
    });
    std::partial_sum(moves.offsets.begin(), moves.offsets.end(), moves.offsets.begin());
    allocateEntries(moves);
    parallelFor(edges.rows, grain, progress, [&](int begin, int end) {
        std::vector<std::int32_t> states;
        std::vector<double> chances;
        std::vector<std::int32_t> order;
        for (int cell = begin; cell < end; ++cell) {
            const int state = stateOf[cell];
            if (state < 0) {
                continue;
            }
            prefetch(moves.rowIndices(state));
            prefetch(moves.rowValues(state));
            states.resize(moves.rowIndices(state).size());
            chances.resize(states.size());
            int size = 0;
            visitSteps(cell, [&](int next, double chance) {
                states[size] = next;
                chances[size++] = chance;
            });
            sortedOrder(states, order);
            for (std::int64_t place = moves.offsets[state]; const int k : order) {
                moves.indices[place] = states[k];
                moves.values[place++] = chances[k];
            }
        }
    });
    return chain;
}

} // namespace

Chain chainOn(const Sparse<double>& transitions, std::span<const int> cells, const Progress& progress) {
    return chainOfEdges(transitions, [&](std::int64_t e) { return transitions.values[e]; }, cells, progress);
}

Chain laplacianOf(const Sparse<float>& graph, std::span<const int> cells, const Progress& progress) {
    return chainOfEdges(graph, [](std::int64_t) { return 1.0; }, cells, progress);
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
    const int grain = groups / 16 + 16;
    std::vector<Sparse<double>> pieces(groups / grain + 1);
    parallelFor(groups, grain, [&](int begin, int end) {
        Sparse<double>& piece = pieces[begin / grain];
        std::vector<double> sums(groups);
        // A bit for each group that is stepped to, which lists them in order without a sort.
        std::vector<std::uint64_t> touched(groups / 64 + 1);
        for (int group = begin; group < end; ++group) {
            progress.throwIfCancelled();
            int lowest = group;
            int highest = group;
            const std::vector<int>& states = members[group];
            for (std::size_t k = 0; k < states.size(); ++k) {
                const int upcoming = states[std::min(k + 2, states.size() - 1)];
                prefetch(chain.moves.rowIndices(upcoming));
                prefetch(chain.moves.rowValues(upcoming));
                coarse.leaks[group] += chain.leaks[states[k]];
                const double* move = chain.moves.rowValues(states[k]).data();
                for (const int state : chain.moves.rowIndices(states[k])) {
                    const int next = groupOf[state];
                    touched[next >> 6] |= std::uint64_t{1} << (next & 63);
                    lowest = std::min(lowest, next);
                    highest = std::max(highest, next);
                    sums[next] += *move++;
                }
            }
            for (int word = lowest / 64; word <= highest / 64; ++word) {
                for (; touched[word] != 0; touched[word] &= touched[word] - 1) {
                    const int next = 64 * word + std::countr_zero(touched[word]);
                    if (const double chance = std::exchange(sums[next], 0); next != group) {
                        piece.append(next, chance);
                    }
                }
            }
            piece.endRow();
        }
    });
    Sparse<double>& moves = coarse.moves;
    moves.rows = moves.columns = groups;
    for (int group = 0; group < groups; ++group) {
        moves.offsets.push_back(moves.offsets.back() + std::ssize(pieces[group / grain].rowIndices(group % grain)));
    }
    allocateEntries(moves);
    parallelFor(groups, grain, [&](int begin, int) {
        const Sparse<double> piece = std::move(pieces[begin / grain]);
        std::ranges::copy(piece.indices, moves.indices.begin() + moves.offsets[begin]);
        std::ranges::copy(piece.values, moves.values.begin() + moves.offsets[begin]);
    });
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
    parallelEach(static_cast<int>(cells.size()), 8192, [&](int k) {
        for (std::int64_t e = transitions.offsets[cells[k]]; e < transitions.offsets[cells[k] + 1]; ++e) {
            if (marked[transitions.indices[e]] != 0) {
                chances[k] += transitions.values[e];
            }
        }
    });
    return chances;
}

} // namespace veloscope
