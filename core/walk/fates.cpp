#include "core/walk/fates.h"

#include "core/data/name_lists.h"
#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/lineage/routes.h"
#include "core/markov/graph.h"
#include "core/markov/solver.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

CellSet joined(const CellSet& a, const CellSet& b) {
    CellSet both;
    std::ranges::set_union(a, b, std::back_inserter(both));
    return both;
}

bool touch(const Sparse<double>& transitions, const EndRegion& a, const EndRegion& b) {
    return mean(stepsInto(transitions, a.tip, membership(b.tip, transitions.rows))) > 0.005;
}

void nameEnds(std::vector<EndRegion>& ends, const Sparse<double>& transitions, const Column* clusters) {
    std::vector<EndRegion> named;
    for (EndRegion& end : ends) {
        const bool found = end.name.empty() && end.walks > 0;
        end.name = end.name.empty() ? commonestCluster(clusters, end.tip) : end.name;
        const auto twin = std::ranges::find_if(named, [&](const EndRegion& other) {
            return found && other.name == end.name &&
                   (touch(transitions, end, other) || touch(transitions, other, end));
        });
        if (twin == named.end()) {
            named.push_back(std::move(end));
        } else {
            *twin = {joined(twin->tip, end.tip), joined(twin->branch, end.branch), twin->walks + end.walks, twin->name};
        }
    }
    std::vector<std::string> names = namesIn(named);
    tellApart(names, "End");
    for (std::size_t k = 0; k < named.size(); ++k) {
        named[k].name = names[k];
    }
    ends = std::move(named);
}

/// Returns all the tips' cells.
CellSet separateTips(std::vector<EndRegion>& ends, int cellCount) {
    CellSet taken;
    for (auto end = ends.rbegin(); end != ends.rend(); ++end) {
        const std::vector<char> marks = membership(taken, cellCount);
        std::erase_if(end->tip, [&](int cell) { return marks[cell] != 0; });
        taken = joined(taken, end->tip);
    }
    std::erase_if(ends, [](const EndRegion& end) { return end.tip.empty(); });
    return taken;
}

} // namespace

// (I − Q)h = P(· → end), with one matrix for all ends.
Fates findFates(const Walk& walk, std::vector<EndRegion> ends, const Column* clusters, const Progress& progress) {
    progress.report("finding the fates", 0);
    const Sparse<double>& transitions = walk.transitions;
    const CellSet tips = separateTips(ends, transitions.rows);
    nameEnds(ends, transitions, clusters);
    const int count = static_cast<int>(ends.size());
    Fates fates{std::move(ends), {transitions.rows, count}};
    for (int end = 0; end < count; ++end) {
        for (const int cell : fates.ends[end].tip) {
            fates.probabilities(cell, end) = 1;
        }
    }
    const Search search = breadthFirst(transposed(transitions, progress), tips, progress);
    const std::span states = std::span(search.order).subspan(tips.size());
    if (states.empty()) {
        return fates;
    }
    // The leak is far too small to matter, but keeps the equations solvable where walks are trapped.
    const Multilevel system(withLeak(chainOn(transitions, states, progress), 1e-11), progress);
    std::vector<std::vector<double>> solutions(count + 1, std::vector<double>(states.size(), 1));
    parallelFor(count > 1 ? count + 1 : 1, 1, [&](int job, int) {
        solutions[job] =
            job == 0 ? solveChain(system, solutions[0], {0, 1e-3, 1e-13}, progress).values
                     : solveChain(system,
                                  stepsInto(transitions, states, membership(fates.ends[job - 1].tip, transitions.rows)),
                                  {1e-13, 0, 1e-9}, progress)
                           .values;
    });
    const std::vector<char> isRoot = membership(walk.roots, transitions.rows);
    std::vector<double> steps;
    for (std::size_t state = 0; state < states.size(); ++state) {
        double sum = 0;
        for (int end = 1; end <= count; ++end) {
            sum += solutions[end][state] = std::max(solutions[end][state], 0.0);
        }
        for (int end = 0; end < count && sum > 0; ++end) {
            fates.probabilities(states[state], end) = static_cast<float>(solutions[end + 1][state] / sum);
        }
        if (isRoot[states[state]] != 0) {
            steps.push_back(solutions[0][state]);
        }
    }
    fates.crossing = steps.empty() ? quantile(solutions[0], 0.9) : median(steps);
    return fates;
}

std::vector<double> commitmentOf(const Fates& fates) {
    std::vector<double> commitment(fates.probabilities.rows(), NAN);
    for (int cell = 0; cell < fates.probabilities.rows(); ++cell) {
        const auto chances = fates.probabilities.row(cell);
        if (std::reduce(chances.begin(), chances.end()) > 0) {
            const double entropy = std::transform_reduce(chances.begin(), chances.end(), 0.0, std::plus(),
                                                         [](double p) { return p > 0 ? -p * std::log(p) : 0; });
            commitment[cell] = chances.size() > 1 ? std::clamp(1 - entropy / std::log(chances.size()), 0.0, 1.0) : 1;
        }
    }
    return commitment;
}

Column endColumn(const Fates& fates, int cellCount) {
    std::vector<std::int32_t> codes(cellCount, -1);
    for (int end = 0; end < std::ssize(fates.ends); ++end) {
        for (const int cell : fates.ends[end].tip) {
            codes[cell] = end;
        }
    }
    return categoricalColumn({}, namesIn(fates.ends), std::move(codes));
}

} // namespace veloscope
