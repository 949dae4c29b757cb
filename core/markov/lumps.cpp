#include "core/markov/lumps.h"

#include "core/data/parallel.h"
#include "core/data/prefetch.h"
#include "core/markov/anderson.h"
#include "core/markov/multilevel.h"

#include <Eigen/Core>

#include <algorithm>
#include <numeric>
#include <utility>

namespace veloscope {
namespace {

/// Ends the walks that nothing else would, per step.
constexpr double lumpLeak = 1e-9;

/// Pieces are swept side by side, and see each other's old values. Each cut delays the answer, so there are few.
int pieceLength(int states) { return std::max(states / 4 + 1, 8000); }

Eigen::Map<Eigen::Array4d> lanesOf(Absorption& state) { return Eigen::Map<Eigen::Array4d>(&state.chance); }
Eigen::Map<const Eigen::Array4d> lanesOf(const Absorption& state) {
    return Eigen::Map<const Eigen::Array4d>(&state.chance);
}

/// Lumps that are long along the flow would mix late with early, and let walks seep upstream. So the states are first
/// gathered in a few regions, and each of those is cut into thin slices across the flow.
std::vector<int> slicesOf(const Chain& chain, const Progress& progress) {
    const int aboutLumps = std::clamp(chain.size() / 20, 30, 600);
    std::vector<int> places = allIndices(chain.size());
    Chain coarse;
    int regions = chain.size();
    for (const Chain* finer = &chain; regions > aboutLumps / 3; finer = &coarse) {
        std::vector<int> groupOf;
        const int before = std::exchange(regions, groupStates(finer->moves, groupOf));
        std::ranges::transform(places, places.begin(), [&](int region) { return groupOf[region]; });
        if (regions == before) {
            break;
        }
        coarse = lumped(*finer, groupOf, regions, progress);
    }
    std::vector<int> filled(regions);
    std::vector<int> open(regions);
    for (int slices = 0; int& place : places) {
        if (filled[place]++ % (chain.size() / aboutLumps + 1) == 0) {
            open[place] = slices++;
        }
        place = open[place];
    }
    return places;
}

} // namespace

class LumpedChain::Iteration {
public:
    // A step into a lump is absorbed with the share of its states that absorb.
    Iteration(const LumpedChain& owner, std::span<const Absorbs> roles, const Progress& progress)
        : owner_(owner), roles_(roles), progress_(progress), elimination_(owner.lumps_, progress),
          values_(roles.size()), old_(roles.size()) {
        const std::vector<double>& sizes = owner.sizes_;
        std::vector<double> ofTarget(sizes.size());
        std::vector<double> absorbing(sizes.size());
        for (std::size_t state = 0; state < roles.size(); ++state) {
            if (const int lump = owner.lumpOf_[state]; roles[state] != Absorbs::No) {
                values_[state].chance = roles[state] == Absorbs::Target ? 1 : 0;
                absorbing[lump] += 1 / sizes[lump];
                ofTarget[lump] += values_[state].chance / sizes[lump];
            }
        }
        Chain chain = owner.lumps_;
        std::vector<Absorption> gains(sizes.size());
        for (int lump = 0; lump < chain.size(); ++lump) {
            const auto moves = chain.moves.rowValues(lump);
            const double inside = std::max(sizes[lump] - std::reduce(moves.begin(), moves.end()), 0.0);
            gains[lump] = {inside * ofTarget[lump], 0, sizes[lump]};
            chain.leaks[lump] = inside * absorbing[lump] + lumpLeak * sizes[lump];
            for (std::int64_t e = chain.moves.offsets[lump]; e < chain.moves.offsets[lump + 1]; ++e) {
                const int next = chain.moves.indices[e];
                gains[lump].chance += chain.moves.values[e] * ofTarget[next];
                chain.leaks[lump] += chain.moves.values[e] * absorbing[next];
                chain.moves.values[e] *= std::max(1 - absorbing[next], 0.0);
            }
        }
        elimination_.factorise(chain, progress);
        addLumpsAnswer(gains);
    }

    /// Gauss-Seidel. Returns the largest change, over what may be left.
    double sweep() {
        values_.swap(old_);
        const int count = static_cast<int>(values_.size());
        const int length = pieceLength(count);
        changes_ = Matrix<Absorption>((count - 1) / length + 1, owner_.lumps_.size());
        std::vector<double> largest(changes_.rows());
        parallelFor(count, length, [&](int begin, int end) {
            double worst = 0;
            for (int state = begin; state < end; ++state) {
                progress_.throwIfCancelled();
                const Absorption now = values_[state] =
                    roles_[state] == Absorbs::No ? balanced(state, begin) : old_[state];
                const Eigen::Array4d change = lanesOf(now) - lanesOf(old_[state]);
                lanesOf(changes_(begin / length, owner_.lumpOf_[state])) += change;
                const double chance = std::abs(now.chance) + hardlyMatters;
                worst =
                    std::max(worst, (change.abs() / Eigen::Array4d(1e-6 * chance, 2e-5 * chance, 2e-5, 1)).maxCoeff());
            }
            largest[begin / length] = worst;
        });
        return std::ranges::max(largest);
    }

    /// What a sweep leaves unmet comes from the old values that it took. The lumps carry that far, though
    /// on real cells they can overshoot or fall short in a few places.
    void correct() {
        std::vector<Absorption> means(changes_.columns());
        std::vector<Absorption> unmet(changes_.columns());
        for (int lump = 0; lump < changes_.columns(); ++lump) {
            for (int piece = 0; piece < changes_.rows(); ++piece) {
                lanesOf(means[lump]) += lanesOf(changes_(piece, lump)) / owner_.sizes_[lump];
            }
        }
        for (int lump = 0; lump < changes_.columns(); ++lump) {
            for (int next = 0; next < changes_.columns(); ++next) {
                lanesOf(unmet[lump]) += owner_.unswept_(lump, next) * lanesOf(means[next]);
            }
        }
        addLumpsAnswer(unmet);
        const std::size_t numbers = values_.size() * sizeof(Absorption) / sizeof(double);
        anderson_.mix({&old_[0].chance, numbers}, {&values_[0].chance, numbers});
    }

    std::vector<Absorption> values() && { return std::move(values_); }

private:
    static constexpr double hardlyMatters = 1e-3;

    [[nodiscard]] Absorption balanced(int state, int firstSwept) const {
        const Sparse<double>& moves = owner_.chain_.moves;
        // Chosen without a branch, which could not be predicted.
        const std::array sources{old_.data(), values_.data()};
        const auto valueOf = [&, swept = static_cast<unsigned>(state - firstSwept)](int next) {
            return sources[static_cast<unsigned>(next - firstSwept) < swept] + next;
        };
        // Where the cells are many, the neighbours' values are not in the cache.
        const std::int64_t last = moves.offsets[state + 1];
        const std::int64_t lead = std::min<std::int64_t>(24, moves.offsets.back() - last);
        Eigen::Array4d sum = Eigen::Array4d::Zero();
        double total = 1e-30;
        for (std::int64_t e = moves.offsets[state]; e < last; ++e) {
            hwy::Prefetch(valueOf(moves.indices[e + lead]));
            sum += moves.values[e] * lanesOf(*valueOf(moves.indices[e]));
            total += moves.values[e];
        }
        sum /= total;
        return {sum[0], sum[1] + sum[0] / total, sum[2] + 1 / total};
    }

    void addLumpsAnswer(const std::vector<Absorption>& gains) {
        std::vector<double> b(gains.size());
        const auto solved = [&](const auto& gainOf) {
            std::ranges::transform(allIndices(b.size()), b.begin(), gainOf);
            return elimination_.solve(b);
        };
        const std::vector<double> chances = solved([&](int lump) { return gains[lump].chance; });
        const std::vector<double> weighted =
            solved([&](int lump) { return gains[lump].weightedSteps + owner_.sizes_[lump] * chances[lump]; });
        const std::vector<double> steps = solved([&](int lump) { return gains[lump].steps; });
        parallelEach(static_cast<int>(values_.size()), 32'768, [&](int state) {
            if (const int lump = owner_.lumpOf_[state]; roles_[state] == Absorbs::No) {
                lanesOf(values_[state]) += Eigen::Array4d(chances[lump], weighted[lump], steps[lump], 0);
            }
        });
    }

    const LumpedChain& owner_;
    std::span<const Absorbs> roles_;
    const Progress& progress_;
    Elimination elimination_;
    Anderson anderson_;
    std::vector<Absorption> values_;
    std::vector<Absorption> old_;
    Matrix<Absorption> changes_; ///< of the last sweep, summed by piece and lump
};

LumpedChain::LumpedChain(Chain chain, const Progress& progress)
    : chain_(std::move(chain)), lumpOf_(slicesOf(chain_, progress)), sizes_(std::ranges::max(lumpOf_) + 1) {
    const int count = static_cast<int>(sizes_.size());
    unswept_ = Matrix<double>(count, count);
    const Sparse<double>& moves = chain_.moves;
    const auto addUpUnswept = [&] {
        for (int state = 0; state < chain_.size(); ++state) {
            progress.throwIfCancelled();
            ++sizes_[lumpOf_[state]];
            const int firstSwept = state - state % pieceLength(chain_.size());
            const auto toLumps = unswept_.row(lumpOf_[state]);
            for (std::int64_t e = moves.offsets[state]; e < moves.offsets[state + 1]; ++e) {
                if (const int next = moves.indices[e]; next > state || next < firstSwept) {
                    toLumps[lumpOf_[next]] += moves.values[e];
                }
            }
        }
    };
    parallelInvoke([&] { lumps_ = lumped(chain_, lumpOf_, count, progress); }, addUpUnswept);
}

std::vector<Absorption> LumpedChain::estimate(std::span<const Absorbs> roles, const Progress& progress) const {
    Iteration iteration(*this, roles, progress);
    for (int sweep = std::clamp(300'000 / chain_.size(), 1, 3); sweep > 0; --sweep) {
        iteration.sweep();
    }
    return std::move(iteration).values();
}

std::optional<std::vector<Absorption>> LumpedChain::solve(std::span<const Absorbs> roles,
                                                          const Progress& progress) const {
    constexpr int trial = 10;
    Iteration iteration(*this, roles, progress);
    double earlier = INFINITY;
    for (int round = 0;; ++round) {
        const double change = iteration.sweep();
        if (change <= 1) {
            std::vector<Absorption> values = std::move(iteration).values();
            const bool sound =
                std::ranges::all_of(values, [](const Absorption& state) { return state.steps <= longestTrustedWalk; });
            return sound ? std::optional(std::move(values)) : std::nullopt;
        }
        if (round % trial == 0 && !(change < 0.1 * std::exchange(earlier, change))) {
            return std::nullopt;
        }
        iteration.correct();
    }
}

} // namespace veloscope
