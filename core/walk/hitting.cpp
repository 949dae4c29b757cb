#include "core/walk/hitting.h"

#include "core/data/parallel.h"
#include "core/markov/graph.h"
#include "core/markov/lumps.h"
#include "core/markov/solver.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// Where the iterative solver stops counting. Without it, rounding would swamp the times in a trap.
constexpr double stepHorizon = 1e11;
/// Beyond this the equations are so ill-conditioned that elimination is worth its cost.
constexpr double trappedTime = 1e6;

/// In multiplications: elimination is the first choice below the one, and no choice above the other.
constexpr double cheapElimination = 3e7;
constexpr double affordableElimination = 3e9;
/// Its cost is known only once the cells are ordered, so these bound the two attempts.
constexpr int fewCells = 1500;
constexpr int mostEliminatedCells = 30'000;

constexpr Tolerance timeTolerance{0, 1e-6, 1e-13};
constexpr Tolerance chanceTolerance{0, 0, 1e-10};
/// A residual that may be left anywhere. Outside a trap it moves no chance by more than this times `trappedTime`.
constexpr double negligibleResidual = 1e-13;

/// What the graph alone settles.
struct Routes {
    std::vector<int> states;    ///< the cells outside both sets that can reach either, downstream first
    std::vector<char> toTarget; ///< per cell: can reach the target without touching the taboo set
    std::vector<char> mayMiss;  ///< per cell: can end in the taboo set, or never end
    std::vector<char> mayStay;  ///< per cell: can walk for ever
};

std::vector<char> foundBy(const Search& search) {
    return membership(search.order, static_cast<int>(search.hops.size()));
}

Routes findRoutes(const Sparse<double>& transitions, const CellSet& target, const CellSet& taboo, bool alongFlow,
                  const Progress& progress) {
    const Sparse<double> turned = alongFlow ? Sparse<double>() : transposed(transitions, progress);
    const Sparse<double>& backward = alongFlow ? transitions : turned;
    std::vector<int> ends = target;
    ends.insert(ends.end(), taboo.begin(), taboo.end());
    const std::vector<char> walls = membership(ends, transitions.rows);
    Routes routes;
    parallelInvoke([&] { routes.toTarget = foundBy(breadthFirst(backward, target, progress, walls)); },
                   [&] { routes.mayMiss = foundBy(breadthFirst(backward, taboo, progress, walls)); });
    std::vector<int> lost;
    for (int cell = 0; cell < transitions.rows; ++cell) {
        if (walls[cell] == 0) {
            (routes.toTarget[cell] == 0 && routes.mayMiss[cell] == 0 ? lost : routes.states).push_back(cell);
        }
    }
    if (!alongFlow) { // or they are numbered downstream first already
        const std::vector<int> order = breadthFirst(backward, ends, progress).order;
        routes.states.assign(order.begin() + std::ssize(ends), order.end());
    }
    routes.mayStay = foundBy(breadthFirst(backward, lost, progress, walls));
    std::ranges::transform(routes.mayMiss, routes.mayStay, routes.mayMiss.begin(), std::logical_or());
    return routes;
}

/// (I − Q)h = P(· → A), (I − Q)w = h and (I − Q)k = 1, on the states.
struct Equations {
    const Sparse<double>& transitions;
    std::span<const int> states;
    std::vector<double> intoTarget;
    std::vector<char> neverArrives;
    bool allArrive = true; ///< h = 1 and w = k, whatever the numbers

    [[nodiscard]] Chain chain(const Progress& progress) const { return chainOn(transitions, states, progress); }
};

struct Answers {
    std::vector<double> h;
    std::vector<double> w;
    std::vector<double> k;
    double residual = 0;
    bool converged = true;

    [[nodiscard]] bool trapped() const {
        return std::ranges::any_of(k, [](double steps) { return steps > trappedTime; });
    }
};

double residualOf(const Chain& chain, const Equations& equations, const Answers& answers) {
    const double ofTimes = backwardError(chain, std::vector<double>(chain.size(), 1), answers.k);
    return equations.allArrive ? ofTimes
                               : std::max({ofTimes, backwardError(chain, equations.intoTarget, answers.h),
                                           backwardError(chain, answers.h, answers.w)});
}

/// Nothing if that would take more than `mostWork`.
std::optional<Answers> eliminate(const Equations& equations, double mostWork, const Progress& progress) {
    const Chain chain = equations.chain(progress);
    Elimination elimination(chain, progress);
    if (elimination.work() > mostWork) {
        return std::nullopt;
    }
    elimination.factorise(chain, progress);
    const std::vector<double> ones(chain.size(), 1);
    Answers answers;
    answers.k = elimination.solve(ones);
    answers.h = equations.allArrive ? ones : elimination.solve(equations.intoTarget);
    answers.w = elimination.solve(answers.h);
    answers.residual = residualOf(chain, equations, answers);
    return answers;
}

Answers iterate(const Equations& equations, const Answers& start, double negligible, const Progress& progress) {
    const auto above = [negligible](Tolerance tolerance) {
        return Tolerance{negligible, tolerance.ofRightSide, tolerance.ofSolution};
    };
    const Multilevel system(withLeak(equations.chain(progress), 1 / stepHorizon), progress);
    const std::vector<double> ones(equations.states.size(), 1);
    Solution h{ones, {}, true};
    Solution w;
    Solution k;
    parallelInvoke([&] { k = solveChain(system, ones, timeTolerance, progress, start.k); },
                   [&] {
                       if (!equations.allArrive) {
                           const auto& never = equations.neverArrives;
                           h = solveChain(system, equations.intoTarget, above(chanceTolerance), progress, start.h,
                                          never);
                           w = solveChain(system, h.values, above(timeTolerance), progress, start.w, never);
                       }
                   });
    if (equations.allArrive) {
        w = k;
    }
    Answers answers{std::move(h.values), std::move(w.values), std::move(k.values)};
    answers.converged = h.converged && w.converged && k.converged;
    answers.residual = residualOf(system.chain(), equations, answers);
    // Better no time than the ratio of two rounding errors.
    for (std::size_t state = 0; state < h.solved.size(); ++state) {
        answers.w[state] = h.solved[state] != 0 || answers.h[state] > hardlyReached ? answers.w[state] : NAN;
    }
    return answers;
}

Answers solveEquations(const Equations& equations, bool exactWhereHardly, std::vector<std::string>& warnings,
                       const Progress& progress) {
    const auto count = std::ssize(equations.states);
    if (auto exact = count <= fewCells ? eliminate(equations, cheapElimination, progress) : std::nullopt) {
        return std::move(*exact);
    }
    Answers answers = iterate(equations, {}, exactWhereHardly ? 0 : negligibleResidual, progress);
    if (answers.converged && !answers.trapped()) {
        return answers;
    }
    if (auto exact =
            count <= mostEliminatedCells ? eliminate(equations, affordableElimination, progress) : std::nullopt) {
        return std::move(*exact);
    }
    if (answers.trapped() && !exactWhereHardly && !equations.allArrive) {
        answers = iterate(equations, answers, 0, progress);
    }
    if (answers.trapped()) {
        warnings.push_back(fmt::format("Walks were followed for about {:.0e} steps and no further.", stepHorizon));
    }
    if (!answers.converged) {
        warnings.push_back(fmt::format("The times are approximate: the equations are met only to {:.0e}. A taboo set, "
                                       "a larger bandwidth or a step limit makes them easier.",
                                       answers.residual));
    }
    return answers;
}

std::optional<Answers> sweptAnswers(const LumpedChain& walk, const Routes& routes, const CellSet& target,
                                    const Progress& progress) {
    std::vector<Absorbs> roles(walk.moves().rows, Absorbs::Other);
    std::ranges::for_each(target, [&](int cell) { roles[cell] = Absorbs::Target; });
    std::ranges::for_each(routes.states, [&](int cell) { roles[cell] = Absorbs::No; });
    const auto values = walk.solve(roles, progress);
    if (!values) {
        return std::nullopt;
    }
    Answers answers;
    for (const int cell : routes.states) {
        answers.h.push_back((*values)[cell].chance);
        answers.w.push_back((*values)[cell].weightedSteps);
        answers.k.push_back((*values)[cell].steps);
    }
    return answers;
}

/// The paper's iteration K ← gain + Q K, `limit` times from 0, where `gain` is 0 on the two sets.
std::vector<double> countSteps(const Sparse<double>& transitions, std::span<const double> gain, int limit,
                               const Progress& progress) {
    std::vector<double> steps(transitions.rows);
    std::vector<double> next(transitions.rows);
    for (int round = 0; round < limit; ++round) {
        progress.report("counting steps", static_cast<double>(round) / limit);
        parallelEach(transitions.rows, 2048, [&](int cell) {
            double sum = gain[cell];
            for (std::int64_t e = transitions.offsets[cell]; e < transitions.offsets[cell + 1]; ++e) {
                sum += transitions.values[e] * steps[transitions.indices[e]];
            }
            next[cell] = gain[cell] > 0 ? sum : 0;
        });
        steps.swap(next);
        if (steps == next) {
            break;
        }
    }
    return steps;
}

void limitSteps(const Sparse<double>& transitions, int limit, HittingTimes& times, const Progress& progress) {
    std::vector<double> walking(transitions.rows);
    std::vector<double> arriving(transitions.rows);
    for (int cell = 0; cell < transitions.rows; ++cell) {
        walking[cell] = times.reach[cell] == Reach::Target || times.reach[cell] == Reach::Taboo ? 0 : 1;
        arriving[cell] = walking[cell] * times.reachProbability[cell];
    }
    times.exitTime = countSteps(transitions, walking, limit, progress);
    const auto weighted = arriving == walking ? times.exitTime : countSteps(transitions, arriving, limit, progress);
    for (int cell = 0; cell < transitions.rows; ++cell) {
        if (arriving[cell] > 0 && !std::isnan(times.conditionalTime[cell])) {
            times.conditionalTime[cell] = std::min<double>(weighted[cell] / arriving[cell], limit);
        }
    }
}

/// Cells with less than `leastChance` get no conditional time.
void record(const Answers& answers, const Routes& routes, double leastChance, HittingTimes& times) {
    const auto atLeastOneStep = [](double steps) { return std::isfinite(steps) ? std::max(steps, 1.0) : NAN; };
    for (std::size_t state = 0; state < routes.states.size(); ++state) {
        const int cell = routes.states[state];
        times.exitTime[cell] = routes.mayStay[cell] != 0 ? NAN : atLeastOneStep(answers.k[state]);
        if (routes.toTarget[cell] != 0) {
            const double h = answers.h[state];
            times.reachProbability[cell] = routes.mayMiss[cell] == 0 ? 1 : h > 0 ? std::min(h, 1.0) : 0;
            times.reach[cell] = times.reachProbability[cell] < hardlyReached ? Reach::Hardly : Reach::Reaches;
            times.conditionalTime[cell] = h >= leastChance ? atLeastOneStep(answers.w[state] / h) : NAN;
        }
    }
    times.residual = answers.residual;
}

Equations equationsOf(const Sparse<double>& transitions, const Routes& routes, const CellSet& target) {
    Equations equations{
        transitions, routes.states, stepsInto(transitions, routes.states, membership(target, transitions.rows)), {}};
    for (const int cell : routes.states) {
        equations.neverArrives.push_back(static_cast<char>(routes.toTarget[cell] == 0));
        equations.allArrive = equations.allArrive && routes.mayMiss[cell] == 0;
    }
    return equations;
}

/// `lumps` is null, or holds `transitions`.
HittingTimes timesOn(const Sparse<double>& transitions, const LumpedChain* lumps, const CellSet& target,
                     const CellSet& taboo, const HittingOptions& options, const Progress& progress) {
    checkSets(target, taboo, transitions.rows);
    HittingTimes times = timesOfSets(target, taboo, transitions.rows);
    if (std::ssize(target) + std::ssize(taboo) >= transitions.rows) {
        times.warnings.emplace_back("Every cell is in the target or the taboo set, so none has a way to go.");
        return times;
    }
    const Routes routes = findRoutes(transitions, target, taboo, lumps != nullptr, progress);
    if (!routes.states.empty()) {
        std::optional<Answers> answers =
            lumps != nullptr ? sweptAnswers(*lumps, routes, target, progress) : std::nullopt;
        if (!answers) {
            answers = solveEquations(equationsOf(transitions, routes, target), options.exactWhereHardly, times.warnings,
                                     progress);
        }
        record(*answers, routes, options.exactWhereHardly ? 1e-280 : hardlyReached, times);
    }
    if (std::ranges::count(routes.toTarget, 1) == std::ssize(target)) {
        times.warnings.emplace_back(
            "No other cell can reach the target: it is an island, or walled in by the taboo set.");
    }
    if (options.stepLimit > 0) {
        limitSteps(transitions, options.stepLimit, times, progress);
    }
    return times;
}

} // namespace

void checkSets(const CellSet& target, const CellSet& taboo, int cellCount) {
    if (target.empty()) {
        throw Error("The target set is empty. Choose at least one cell as the target.");
    }
    const auto outside = [cellCount](int cell) { return cell < 0 || cell >= cellCount; };
    if (std::ranges::any_of(target, outside) || std::ranges::any_of(taboo, outside)) {
        throw Error("A set holds cells that are not in this analysis. Choose the set again.");
    }
    const std::vector<char> inTarget = membership(target, cellCount);
    const auto shared = std::ranges::count_if(taboo, [&](int cell) { return inTarget[cell] != 0; });
    if (shared > 0) {
        throw Error(fmt::format("The target and the taboo set overlap in {} {}. A cell can be in only one of them.",
                                shared, shared == 1 ? "cell" : "cells"));
    }
}

HittingTimes timesOfSets(const CellSet& target, const CellSet& taboo, int cellCount) {
    HittingTimes times;
    times.reach.assign(cellCount, Reach::Never);
    times.reachProbability.assign(cellCount, 0);
    times.conditionalTime.assign(cellCount, NAN);
    times.exitTime.assign(cellCount, NAN);
    for (const int cell : target) {
        times.reach[cell] = Reach::Target;
        times.reachProbability[cell] = 1;
        times.conditionalTime[cell] = times.exitTime[cell] = 0;
    }
    for (const int cell : taboo) {
        times.reach[cell] = Reach::Taboo;
        times.exitTime[cell] = 0;
    }
    return times;
}

HittingTimes hittingTimes(const Sparse<double>& transitions, const CellSet& target, const CellSet& taboo,
                          const HittingOptions& options, const Progress& progress) {
    return timesOn(transitions, nullptr, target, taboo, options, progress);
}

HittingTimes hittingTimes(const LumpedChain& walk, const CellSet& target, const CellSet& taboo,
                          const Progress& progress) {
    return timesOn(walk.moves(), &walk, target, taboo, {.exactWhereHardly = false}, progress);
}

} // namespace veloscope
