#include "core/lineage/shape/consensus.h"

#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/markov/graph.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace veloscope {
namespace {

/// Two drawings mean the same tip if more than this share of the cells toward one of them lie toward the other too.
constexpr double sameTip = 0.5;
/// Two drawings mean the same loop if theirs pass within this many radii of the tube.
constexpr double sameLoop = 3;
/// A segment between forks is too short to be one below this many radii of the tube.
constexpr double shortestInner = 2;
/// An unsure segment between forks stays if it is longer than this share of the longest way through the island.
constexpr double longestMerged = 0.25;

/// One drawing's tip.
struct Sighting {
    int tracer = 0;
    int node = 0;
    std::span<const float> position;
    CellSet cells;
};

struct SharedTip {
    std::vector<int> nodes; ///< in each drawing; -1 where it is not seen
    Position position;
    double support = 0;
};

/// For each drawing, its sighting that is nearest to `own`, if that is the same tip.
std::vector<int> matchesOf(const Sighting& own, std::span<const Sighting> sightings) {
    std::map<int, std::pair<double, int>> nearest;
    for (int index = 0; index < std::ssize(sightings); ++index) {
        const Sighting& other = sightings[index];
        const std::pair match(distanceBetween(own.position, other.position), index);
        CellSet both;
        std::ranges::set_intersection(own.cells, other.cells, std::back_inserter(both));
        if (&other == &own || static_cast<double>(both.size()) >
                                  sameTip * static_cast<double>(std::min(own.cells.size(), other.cells.size()))) {
            auto& best = nearest.emplace(other.tracer, match).first->second;
            best = std::min(best, match);
        }
    }
    return mapped<int>(nearest, [](const auto& entry) { return entry.second.second; });
}

/// The tips of all drawings in groups, the best supported first.
std::vector<SharedTip> sharedTips(std::span<const Tracer> tracers) {
    std::vector<Sighting> sightings;
    for (int index = 0; const Tracer& tracer : tracers) {
        for (const int tip : tracer.drawing().tips()) {
            sightings.push_back({index, tip, tracer.drawing().positions().row(tip), {}});
        }
        ++index;
    }
    const int count = static_cast<int>(sightings.size());
    parallelEach(count, 1,
                 [&](int k) { sightings[k].cells = tracers[sightings[k].tracer].cellsToward(sightings[k].node); });
    std::vector<std::vector<int>> matches(count);
    parallelEach(count, 1, [&](int k) { matches[k] = matchesOf(sightings[k], sightings); });
    std::vector<SharedTip> tips;
    while (!matches.empty()) {
        const std::vector<int> group = std::ranges::max(matches, {}, &std::vector<int>::size);
        if (group.empty()) {
            break;
        }
        const auto size = static_cast<double>(group.size());
        SharedTip tip{std::vector(tracers.size(), -1), Position(sightings.front().position.size()),
                      size / static_cast<double>(tracers.size())};
        for (const int index : group) {
            tip.nodes[sightings[index].tracer] = sightings[index].node;
            addScaled(tip.position, static_cast<float>(1 / size), sightings[index].position);
            matches[index].clear();
            std::ranges::for_each(matches, [&](std::vector<int>& others) { std::erase(others, index); });
        }
        tips.push_back(std::move(tip));
    }
    return tips;
}

/// Makes a drawing have the kept tips and no others, so that the drawings differ only in how they join them.
void conform(Tracer& tracer, int index, std::span<SharedTip> kept) {
    for (SharedTip& tip : kept) {
        if (tip.nodes[index] < 0) {
            tip.nodes[index] = tracer.reach(tip.position);
        }
    }
    for (const int node : tracer.drawing().tips()) {
        const Path branch = tracer.drawing().branchTo(node);
        if (std::ranges::none_of(kept, [&](const SharedTip& tip) {
                return std::find(branch.begin() + 1, branch.end(), tip.nodes[index]) != branch.end();
            })) {
            tracer.eraseBranch(node);
        }
    }
}

/// What a segment does to the kept tips: which of them lie on the other side of it from the first. Nothing if it is on
/// a loop, and so parts none.
using Split = std::optional<std::vector<char>>;

struct Candidate {
    std::vector<Path> segments;
    std::vector<Split> splits;
};

Candidate candidateOf(const Drawing& drawing, int index, std::span<const SharedTip> kept) {
    const std::vector<Path> segments = drawing.segments();
    const auto splitBy = [&](const Path& segment) -> Split {
        const std::vector<char> side = drawing.sideOf(segment);
        if (side[segment.back()] != 0) {
            return {};
        }
        return mapped<char>(
            kept, [&](const SharedTip& tip) { return side[tip.nodes[index]] != side[kept.front().nodes[index]]; });
    };
    return {segments, mapped<Split>(segments, splitBy)};
}

/// The segment of a drawing with the node nearest to a point, and how far away that is.
std::pair<double, int> nearestSegment(const Drawing& drawing, const Candidate& candidate,
                                      std::span<const float> point) {
    std::pair<double, int> nearest{INFINITY, 0};
    for (int segment = 0; segment < std::ssize(candidate.segments); ++segment) {
        for (const int node : candidate.segments[segment]) {
            nearest = std::min(nearest, {distanceBetween(point, drawing.positions().row(node)), segment});
        }
    }
    return nearest;
}

/// The share of the drawings that have a segment of one: the same tip, the same split of the tips, or a loop there.
double supportOf(int own, int segment, std::span<const Tracer> tracers, std::span<const Candidate> candidates,
                 std::span<const SharedTip> tips) {
    const Drawing& drawing = tracers[own].drawing();
    const Path& path = candidates[own].segments[segment];
    const Split& split = candidates[own].splits[segment];
    std::vector<double> ofTips;
    for (const int end : {path.front(), path.back()}) {
        if (drawing.degreeOf(end) == 1) {
            const auto tip = std::ranges::find(tips, end, [&](const SharedTip& shared) { return shared.nodes[own]; });
            ofTips.push_back(tip == tips.end() ? 0 : tip->support);
        }
    }
    if (!ofTips.empty()) {
        return std::ranges::min(ofTips);
    }
    const auto middle = drawing.positions().row(path[path.size() / 2]);
    return mean(tabulate<double>(tracers.size(), [&](int index) {
        const Candidate& other = candidates[index];
        if (split) {
            return std::ranges::count(other.splits, split) > 0;
        }
        const auto [distance, nearest] = nearestSegment(tracers[index].drawing(), other, middle);
        return distance < sameLoop * tracers[index].tubeRadius() && !other.splits[nearest];
    }));
}

/// For each drawing, how often the others put its cells on a segment that splits the tips in the same way.
std::vector<double> agreementsOf(std::span<const Tracer> tracers, std::span<const Candidate> candidates) {
    std::map<Split, int> kinds;
    const auto kindsOfCells = tabulate<std::vector<int>>(tracers.size(), [&](int index) {
        std::map<std::pair<int, int>, int> ofEdge;
        for (std::size_t segment = 0; const Path& path : candidates[index].segments) {
            const int kind = kinds.emplace(candidates[index].splits[segment++], kinds.size()).first->second;
            for (std::size_t k = 1; k < path.size(); ++k) {
                ofEdge[std::minmax(path[k - 1], path[k])] = kind;
            }
        }
        return mapped<int>(tracers[index].edgesOfCells(), [&](std::optional<Chord> edge) {
            const auto found = edge ? ofEdge.find(std::minmax(edge->from, edge->to)) : ofEdge.end();
            return found == ofEdge.end() ? -1 : found->second;
        });
    });
    return mapped<double>(kindsOfCells, [&](const std::vector<int>& own) {
        double same = 0;
        for (const std::vector<int>& other : kindsOfCells) {
            same += std::transform_reduce(own.begin(), own.end(), other.begin(), 0, std::plus(),
                                          [](int a, int b) { return a >= 0 && a == b ? 1 : 0; });
        }
        return same;
    });
}

/// The longest way through a drawing, roughly.
double extentOf(const Drawing& drawing) {
    const Sparse<double> lengths = drawing.lengths();
    const std::vector<int> nodes = drawing.nodes();
    std::pair<double, int> farthest{0, nodes.front()};
    for (int round = 0; round < 2; ++round) {
        const std::vector<double> costs = shortestPaths(lengths, std::array{farthest.second}).costs;
        farthest = std::ranges::max(
            mapped<std::pair<double, int>>(nodes, [&](int node) { return std::pair(costs[node], node); }));
    }
    return farthest.first;
}

std::vector<Polyline> polylinesOf(const Tracer& tracer, const Candidate& candidate, std::span<const double> supports) {
    const Drawing& drawing = tracer.drawing();
    const double extent = extentOf(drawing);
    std::vector<int> joints = allIndices(drawing.positions().rows());
    std::vector<Polyline> lines;
    for (std::size_t index = 0; index < candidate.segments.size(); ++index) {
        const Path& path = candidate.segments[index];
        Polyline line{path.front(), path.back(), selectRows(drawing.positions(), path), supports[index]};
        const double shortest =
            std::max(shortestInner * tracer.tubeRadius(), line.support < keptSupport ? longestMerged * extent : 0);
        const int from = setOf(joints, line.from);
        const int to = setOf(joints, line.to);
        if (from != to && std::min(drawing.degreeOf(line.from), drawing.degreeOf(line.to)) > 2 &&
            distancesAlong(line.corners).back() < shortest) {
            joints[to] = from;
        } else {
            lines.push_back(std::move(line));
        }
    }
    for (Polyline& line : lines) {
        line.from = setOf(joints, line.from);
        line.to = setOf(joints, line.to);
    }
    return lines;
}

} // namespace

IslandShape agreedShape(std::vector<Tracer> tracers, const Progress& progress) {
    const int count = static_cast<int>(tracers.size());
    std::vector<SharedTip> tips = sharedTips(tracers);
    const std::span kept(tips.begin(),
                         std::ranges::find_if(tips, [](const auto& tip) { return tip.support < keptSupport; }));
    std::vector<Candidate> candidates(count);
    parallelEach(count, 1, progress, [&](int index) {
        conform(tracers[index], index, kept);
        candidates[index] = candidateOf(tracers[index].drawing(), index, kept);
    });

    // Of the drawings with the usual number of loops, the one that the others agree with most.
    auto loops = mapped<int>(tracers, [](const Tracer& tracer) { return tracer.drawing().loopCount(); });
    std::vector<int> sorted = loops;
    std::ranges::sort(sorted);
    const std::vector<double> agreements = agreementsOf(tracers, candidates);
    const int best = std::ranges::max(indicesWhere(count, [&](int index) { return loops[index] == sorted[count / 2]; }),
                                      {}, [&](int index) { return agreements[index]; });
    const Tracer& chosen = tracers[best];
    const auto supports = tabulate<double>(candidates[best].segments.size(), [&](int segment) {
        return supportOf(best, segment, tracers, candidates, tips);
    });
    IslandShape shape{polylinesOf(chosen, candidates[best], supports), {}, chosen.limitReached()};
    for (const SharedTip& tip : std::span(tips).subspan(kept.size())) {
        if (tip.support >= offeredSupport &&
            nearestSegment(chosen.drawing(), candidates[best], tip.position).first > chosen.tubeRadius()) {
            shape.doubtfulTips.push_back({tip.position, tip.support});
        }
    }
    return shape;
}

} // namespace veloscope
