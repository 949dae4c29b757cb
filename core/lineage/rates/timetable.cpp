#include "core/lineage/rates/timetable.h"

#include "core/markov/graph.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace veloscope {
namespace {

/// A directed segment between two events.
struct Leg {
    int segment = 0;
    int from = 0;
    int to = 0;
    double duration = 0;
};

/// Times that differ along each leg by its duration. Where two ways between the same events disagree, both give.
std::vector<double> eventTimes(std::span<const Leg> legs, int events) {
    std::vector<double> times(events);
    Matrix<float> joined(events, events);
    for (const Leg& leg : legs) {
        joined(leg.from, leg.to) = joined(leg.to, leg.from) = 1;
    }
    // Kaczmarz's method: without such a disagreement it ends at the exact times.
    for (int sweep = 0; sweep < 2000; ++sweep) {
        for (const Leg& leg : legs) {
            const double error = (leg.duration - (times[leg.to] - times[leg.from])) / (sweep < 1000 ? 2 : 20);
            times[leg.to] += error;
            times[leg.from] -= error;
        }
    }
    for (const CellSet& group : connectedComponents(toSparse(joined), {})) {
        const double first = times[std::ranges::min(group, {}, [&](int event) { return times[event]; })];
        for (const int event : group) {
            times[event] -= first;
        }
    }
    return times;
}

} // namespace

Timetable::Timetable(const Lineages& lineages, std::span<const double> speeds) : passages_(lineages.verdicts.size()) {
    const Skeleton& skeleton = lineages.skeleton;
    const std::vector<int> first = skeleton.firstBins();
    const std::vector<Route>& routes = lineages.routes;
    int events = skeleton.jointCount();
    std::vector<Leg> legs;
    for (int index = 0; index < skeleton.segmentCount(); ++index) {
        if (const Segment& segment = skeleton.segments[index]; lineages.verdicts[index].isDirected()) {
            std::vector<double>& times = passages_[index].times = {0};
            for (const double speed : speeds.subspan(first[index], segment.bins)) {
                times.push_back(times.back() + std::max(segment.length, 1e-12) / segment.bins / speed);
            }
            legs.push_back({index, segment.from, segment.to, times.back()});
        }
    }
    // The joint where a cycle closes is two events, a turn apart.
    for (const Route& route : routes) {
        if (route.closed) {
            std::ranges::find(legs, route.segments.front(), &Leg::segment)->from = events++;
        }
    }
    const std::vector<double> times = eventTimes(legs, events);
    for (const Leg& leg : legs) {
        const double stretch = std::max((times[leg.to] - times[leg.from]) / leg.duration, 0.1);
        for (double& time : passages_[leg.segment].times) {
            time = times[leg.from] + stretch * time;
        }
    }
    for (const Route& route : routes) {
        const double start = passages_[route.segments.front()].times.front();
        const double duration = passages_[route.segments.back()].times.back() - start;
        for (const int segment : route.closed ? route.segments : std::vector<int>()) {
            passages_[segment].cycleStart = start;
            passages_[segment].period = duration;
        }
        if (&route == routes.data() || !routes.front().closed) {
            reference_ = std::max(reference_, duration);
        }
    }
}

double Timetable::at(Place place) const {
    const std::vector<double>& times = passages_[place.segment].times;
    if (times.empty()) {
        return NAN;
    }
    const double position = place.along * static_cast<double>(times.size() - 1);
    const std::size_t bin = std::min(static_cast<std::size_t>(position), times.size() - 2);
    return std::lerp(times[bin], times[bin + 1], position - static_cast<double>(bin));
}

double Timetable::phaseAt(Place place) const {
    const Passage& passage = passages_[place.segment];
    return passage.period > 0 ? 2 * std::numbers::pi * (at(place) - passage.cycleStart) / passage.period : NAN;
}

} // namespace veloscope
