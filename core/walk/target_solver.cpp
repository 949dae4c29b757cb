#include "core/walk/target_solver.h"

#include "core/data/parallel.h"
#include "core/markov/graph.h"
#include "core/markov/lumps.h"
#include "core/markov/peaks.h"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <optional>

namespace veloscope {
namespace {

/// The walk with its cells numbered from the latest to the earliest. A sweep then carries an answer the whole way
/// upstream, and finds each cell's neighbours close by in memory.
struct OrderedWalk {
    std::vector<int> placeOf;
    std::optional<LumpedChain> chain;
    bool bothWays = false;

    OrderedWalk(const Walk& walk, const Progress& progress) {
        const std::vector<int> cells = highestFirst(walk.latent->times);
        placeOf = invertedPlaces(cells, cells.size());
        chain.emplace(chainOn(walk.transitions, cells, progress), progress);
        bothWays = stepsGoBothWays(chain->moves());
    }

    [[nodiscard]] CellSet placesOf(CellSet cells) const {
        cells = pick(placeOf, cells);
        std::ranges::sort(cells);
        return cells;
    }

    template <class T> void sortByCell(std::vector<T>& values) const { values = pick(values, placeOf); }
};

} // namespace

struct TargetSolver::State {
    std::shared_ptr<const Walk> walk;
    std::mutex mutex;
    std::optional<OrderedWalk> kept;

    const OrderedWalk& ordered(const Progress& progress) {
        const std::lock_guard lock(mutex);
        return kept ? *kept : kept.emplace(*walk, progress);
    }
};

TargetSolver::TargetSolver(std::shared_ptr<const Walk> walk) : state_(std::make_shared<State>()) {
    state_->walk = std::move(walk);
}

void TargetSolver::prepare(const Progress& progress) const { state_->ordered(progress); }

HittingTimes TargetSolver::exact(const CellSet& target, const CellSet& taboo, const Progress& progress) const {
    const Sparse<double>& transitions = state_->walk->transitions;
    checkSets(target, taboo, transitions.rows);
    const OrderedWalk& walk = state_->ordered(progress);
    if (!walk.bothWays) {
        return hittingTimes(transitions, target, taboo, {.exactWhereHardly = false}, progress);
    }
    HittingTimes times = hittingTimes(*walk.chain, walk.placesOf(target), walk.placesOf(taboo), progress);
    walk.sortByCell(times.reach);
    for (std::vector<double>* values : {&times.reachProbability, &times.conditionalTime, &times.exitTime}) {
        walk.sortByCell(*values);
    }
    return times;
}

HittingTimes TargetSolver::preliminary(const CellSet& target, const CellSet& taboo, const Progress& progress) const {
    const int count = state_->walk->transitions.rows;
    checkSets(target, taboo, count);
    const OrderedWalk& walk = state_->ordered(progress);
    std::vector<Absorbs> roles(count, Absorbs::No);
    std::ranges::for_each(target, [&](int cell) { roles[walk.placeOf[cell]] = Absorbs::Target; });
    std::ranges::for_each(taboo, [&](int cell) { roles[walk.placeOf[cell]] = Absorbs::Other; });
    const std::vector<Absorption> rough = walk.chain->estimate(roles, progress);
    HittingTimes times = timesOfSets(target, taboo, count);
    parallelEach(count, 65'536, [&](int cell) {
        if (const auto [chance, weighted, steps, unused] = rough[walk.placeOf[cell]];
            times.reach[cell] == Reach::Never) {
            const bool reaches = chance >= hardlyReached;
            times.reach[cell] = reaches ? Reach::Reaches : chance > 0 ? Reach::Hardly : Reach::Never;
            times.reachProbability[cell] = std::min(chance, 1.0);
            times.conditionalTime[cell] = reaches ? weighted / chance : NAN;
            times.exitTime[cell] = steps < 1e8 ? steps : NAN;
        }
    });
    return times;
}

} // namespace veloscope
