#include "core/lineage/direction/routes.h"

#include "core/data/name_lists.h"
#include "core/data/set_algebra.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

constexpr std::size_t leastGivenEnd = 5;

class RouteFinder {
public:
    explicit RouteFinder(const Lineages& lineages)
        : segments_(lineages.skeleton.segments), leaving_(lineages.skeleton.jointCount()) {
        for (int index = 0; index < std::ssize(segments_); ++index) {
            if (lineages.verdicts[index].isDirected()) {
                leaving_[segments_[index].from].push_back(index);
            }
        }
    }

    /// Every path on from the joint that ends or closes on it.
    [[nodiscard]] std::vector<Route> from(int start) const {
        std::vector<Route> found;
        std::vector<std::vector<int>> open(1);
        while (!open.empty() && found.size() < mostRoutes) {
            const std::vector<int> path = std::move(open.back());
            open.pop_back();
            const int joint = path.empty() ? start : segments_[path.back()].to;
            if (!path.empty() && (joint == start || leaving_[joint].empty())) {
                found.push_back({path, joint == start});
            } else if (std::ranges::none_of(path, [&](int index) { return segments_[index].from == joint; })) {
                for (const int next : leaving_[joint]) {
                    open.emplace_back(path).push_back(next);
                }
            }
        }
        return found;
    }

    /// Paths that leave a cycle start at it.
    void remove(int segment) { std::erase(leaving_[segments_[segment].from], segment); }

    [[nodiscard]] bool isOrigin(int joint) const {
        return std::ranges::none_of(leaving_, [&](const std::vector<int>& out) {
            return std::ranges::any_of(out, [&](int index) { return segments_[index].to == joint; });
        });
    }

private:
    const std::vector<Segment>& segments_;
    std::vector<std::vector<int>> leaving_;
};

} // namespace

std::vector<Route> findRoutes(const Lineages& lineages) {
    RouteFinder finder(lineages);
    const int joints = lineages.skeleton.jointCount();
    std::vector<Route> routes;
    for (int joint = 0; joint < joints; ++joint) {
        const std::vector<Route> paths = finder.from(joint);
        if (const auto cycle = std::ranges::find_if(paths, &Route::closed); cycle != paths.end()) {
            routes.push_back(*cycle);
            std::ranges::for_each(cycle->segments, [&](int segment) { finder.remove(segment); });
        }
    }
    for (int joint = 0; joint < joints && routes.size() < mostRoutes; ++joint) {
        if (finder.isOrigin(joint)) {
            std::ranges::move(finder.from(joint), std::back_inserter(routes));
        }
    }
    routes.resize(std::min(routes.size(), mostRoutes));
    return routes;
}

CellSet stretchOf(const Skeleton& skeleton, int segment, double from, double to) {
    CellSet cells = indicesWhere(skeleton.places.size(), [&](int cell) {
        return skeleton.places[cell].placed && skeleton.places[cell].segment == segment;
    });
    std::ranges::stable_sort(cells, {}, [&](int cell) { return skeleton.places[cell].along; });
    const auto count = static_cast<double>(cells.size());
    CellSet part(cells.begin() + static_cast<int>(from * count),
                 cells.begin() + static_cast<int>(std::ceil(to * count)));
    std::ranges::sort(part);
    return part;
}

CellSet lastStretchOf(const Lineages& lineages, int segment, double from) {
    const CellSet cells = stretchOf(lineages.skeleton, segment, from, 1);
    const CellSet given = intersectionOf(cells, lineages.drawnEnds);
    return lineages.skeleton.segments[segment].source == SegmentSource::Drawn && given.size() >= leastGivenEnd ? given
                                                                                                               : cells;
}

std::vector<std::string> routeNames(const Lineages& lineages, const Column* clusters) {
    const std::vector<Route>& routes = lineages.routes;
    auto names = mapped<std::string>(routes, [&](const Route& route) {
        return route.closed ? "Cycle" : commonestCluster(clusters, lastStretchOf(lineages, route.segments.back()));
    });
    const std::vector<std::string> ends = names;
    for (std::size_t k = 0; k < routes.size(); ++k) {
        const int first = routes[k].segments.front();
        const auto twin = [&](const Route& other) {
            return other.segments.back() == routes[k].segments.back() && other.segments.front() != first;
        };
        if (!ends[k].empty() && std::ranges::any_of(routes, twin)) {
            names[k] += " from " + commonestCluster(clusters, stretchOf(lineages.skeleton, first, 0, 0.3));
        }
    }
    tellApart(names, "Lineage");
    return names;
}

} // namespace veloscope
