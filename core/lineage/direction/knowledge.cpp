#include "core/lineage/direction/knowledge.h"

#include "core/data/statistics.h"
#include "core/lineage/shape/paths.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// Roots within this share of a segment from its end are at that end.
constexpr double nearEnd = 1.0 / 3;

/// The way in which the known times rise along the cells, or 0 if they do not clearly.
int trendOf(const Skeleton& skeleton, const CellSet& cells, std::span<const double> times) {
    std::vector<double> along;
    std::vector<double> known;
    for (const int cell : cells) {
        if (std::isfinite(times[cell])) {
            along.push_back(skeleton.places[cell].along);
            known.push_back(times[cell]);
        }
    }
    const double correlation = spearman(along, known);
    const bool clear = std::abs(correlation) > std::max(0.15, 3.5 / std::sqrt(static_cast<double>(known.size()) + 1));
    return !clear ? 0 : correlation > 0 ? 1 : -1;
}

void followTimes(std::span<const double> times, const Skeleton& skeleton, Verdicts& verdicts) {
    const std::vector<std::vector<int>> cells = skeleton.cellsBySegment();
    for (int index = 0; index < skeleton.segmentCount(); ++index) {
        Verdict& verdict = verdicts.ofSegment[index];
        const int sign = verdict.basis == Basis::Cloud ? 0 : trendOf(skeleton, cells[index], times);
        if (sign != 0 && !verdict.isDirected()) {
            verdict.basis = Basis::Given;
            verdicts.signs[index] = sign;
        } else if (sign != 0 && sign != verdicts.signs[index] &&
                   skeleton.segments[index].from != skeleton.segments[index].to) {
            verdict.disputed = true;
        }
    }
}

/// The middle of the roots on each segment that has a good share of its island's; NaN for the others.
std::vector<double> rootPlaces(const CellSet& roots, const Skeleton& skeleton) {
    std::vector<std::vector<double>> along(skeleton.segmentCount());
    std::vector<std::size_t> most(skeleton.islandCount());
    for (const int cell : roots) {
        const Place place = skeleton.places[cell];
        along[place.segment].push_back(place.along);
        std::size_t& count = most[skeleton.segments[place.segment].island];
        count = std::max(count, along[place.segment].size());
    }
    std::vector<double> places(along.size(), NAN);
    for (std::size_t index = 0; index < along.size(); ++index) {
        const Segment& segment = skeleton.segments[index];
        const std::size_t count = along[index].size();
        if (!segment.isCloud() && segment.from != segment.to && 3 * count > most[segment.island] &&
            20 * count > roots.size()) {
            places[index] = median(along[index]);
        }
    }
    return places;
}

int followRoots(const CellSet& roots, Skeleton& skeleton, Verdicts& verdicts) {
    const std::vector<double> places = rootPlaces(roots, skeleton);
    std::vector<int> sources;
    for (int index = skeleton.segmentCount() - 1; index >= 0; --index) {
        const Segment segment = skeleton.segments[index];
        const double along = places[index];
        if (std::isnan(along)) {
            continue;
        }
        if (Verdict& verdict = verdicts.ofSegment[index]; verdict.hasEvidence()) {
            verdict.disputed = verdict.disputed || verdicts.signs[index] * (along - 0.5) > 0.5 - nearEnd;
        } else if (!verdict.isDirected() && std::abs(along - 0.5) < 0.5 - nearEnd && segment.bins >= 8) {
            skeleton.split(index, static_cast<int>(std::lround(along * segment.bins)));
            verdicts.ofSegment.insert(verdicts.ofSegment.begin() + index, Verdict(verdict));
            verdicts.signs.insert(verdicts.signs.begin() + index, int{verdicts.signs[index]});
            sources.push_back(skeleton.segments[index].to);
            continue;
        }
        sources.push_back(along < 0.5 ? segment.from : segment.to);
    }
    const std::vector<double> distances = shortestPaths(toSparse(skeleton.jointDistances()), sources).costs;
    int conflicting = 0;
    for (int index = 0; index < skeleton.segmentCount(); ++index) {
        const Segment& segment = skeleton.segments[index];
        const double gain = distances[segment.to] - distances[segment.from];
        const int sign = !(std::abs(gain) > segment.length / 4) ? 0 : gain > 0 ? 1 : -1;
        if (Verdict& verdict = verdicts.ofSegment[index]; verdict.basis == Basis::NoLead && sign != 0) {
            verdict.basis = Basis::Given;
            verdicts.signs[index] = sign;
        } else if (verdict.basis == Basis::Given && sign == -verdicts.signs[index]) {
            conflicting += static_cast<int>(std::ranges::count(skeleton.places, index, &Place::segment));
        }
    }
    return conflicting;
}

} // namespace

int applyKnowledge(const Knowledge& knowledge, Skeleton& skeleton, Verdicts& verdicts) {
    if (!knowledge.times.empty()) {
        followTimes(knowledge.times, skeleton, verdicts);
    }
    return knowledge.roots.empty() ? 0 : followRoots(knowledge.roots, skeleton, verdicts);
}

} // namespace veloscope
