#include "core/contrast/replicate_cells.h"
#include "core/lineage/direction/routes.h"
#include "core/lineage/rates/rates.h"

#include <algorithm>
#include <numeric>

namespace veloscope {
namespace {

/// With fewer cells' worth a replicate has no figure.
constexpr double leastWeight = 5;

class WeightedMean {
public:
    void add(double value, double weight) {
        if (weight > 0 && std::isfinite(value)) {
            weights_ += weight;
            weightSquares_ += weight * weight;
            sum_ += weight * value;
            squares_ += weight * value * value;
        }
    }

    void appendTo(ReplicateFigures& figures, const StudyDesign& design) const {
        const double centre = weights_ >= leastWeight ? sum_ / weights_ : NAN;
        figures.values.push_back(centre);
        if (std::isfinite(centre)) {
            const double variance = std::max(squares_ / weights_ - centre * centre, 0.0);
            figures.noise +=
                variance * weightSquares_ / (weights_ * weights_) / static_cast<double>(design.units.size());
        }
    }

private:
    double weights_ = 0;
    double weightSquares_ = 0;
    double sum_ = 0;
    double squares_ = 0;
};

/// Each cell's segment or, on the first third of a branch, the one before the fork. Branches are still so alike there
/// that whatever marks a group draws its cells to the branch in which that group is commoner.
std::vector<int> settledSegments(const Skeleton& skeleton, std::span<const Route> routes) {
    std::vector<int> before = allIndices(skeleton.segmentCount());
    std::vector<int> firstAfter(before.size(), -1);
    for (const Route& route : routes) {
        for (std::size_t k = 1; k < route.segments.size(); ++k) {
            const int trunk = route.segments[k - 1];
            if (firstAfter[trunk] < 0) {
                firstAfter[trunk] = route.segments[k];
            } else if (firstAfter[trunk] != route.segments[k]) {
                before[firstAfter[trunk]] = before[route.segments[k]] = trunk;
            }
        }
    }
    return mapped<int>(skeleton.places,
                       [&](Place place) { return place.along < 1.0F / 3 ? before[place.segment] : place.segment; });
}

/// Routes × segments: the share of a segment's cells that are on each route, by the cells that the routes have alone.
Matrix<double> routeShares(const Skeleton& skeleton, std::span<const Route> routes, std::span<const int> segments,
                           const CellSet& cells) {
    std::vector<double> sizes(skeleton.segments.size());
    for (const int cell : cells) {
        ++sizes[segments[cell]];
    }
    std::vector<int> uses(sizes.size());
    for (const Route& route : routes) {
        for (const int segment : route.segments) {
            ++uses[segment];
        }
    }
    std::vector<double> own(routes.size(), 0.5);
    std::vector<double> totals(sizes.size());
    for (std::size_t route = 0; route < routes.size(); ++route) {
        for (const int segment : routes[route].segments) {
            own[route] += uses[segment] == 1 ? sizes[segment] : 0;
        }
        for (const int segment : routes[route].segments) {
            totals[segment] += own[route];
        }
    }
    Matrix<double> shares(static_cast<int>(routes.size()), skeleton.segmentCount());
    for (int route = 0; route < shares.rows(); ++route) {
        for (const int segment : routes[route].segments) {
            shares(route, segment) = own[route] / totals[segment];
        }
    }
    return shares;
}

} // namespace

std::vector<ReplicateFigures> fateShares(const Analysis& analysis, const StudyDesign& design) {
    const Fates& fates = *analysis.fates;
    if (fates.ends.size() < 2) {
        return {};
    }
    std::vector<ReplicateFigures> figures;
    std::vector<int> endOfCell(analysis.data().cellCount(), -1);
    for (const EndRegion& end : fates.ends) {
        for (const int cell : end.branch) {
            endOfCell[cell] = static_cast<int>(figures.size());
        }
        figures.push_back({end.name, {}});
    }
    const Lineages& lineages = analysis.trajectory();
    for (int cell = 0; const int segment : settledSegments(lineages.skeleton, lineages.routes)) {
        if (segment != lineages.skeleton.places[cell].segment) {
            endOfCell[cell] = -1;
        }
        ++cell;
    }
    for (const StudyUnit& unit : design.units) {
        std::vector<double> counts(figures.size());
        for (const int cell : unit.cells) {
            if (endOfCell[cell] >= 0) {
                ++counts[endOfCell[cell]];
            }
        }
        const double total = std::reduce(counts.begin(), counts.end());
        for (std::size_t end = 0; end < figures.size(); ++end) {
            // Half a cell on either side keeps the odds of a missing fate finite.
            const double in = counts[end] + 0.5;
            const double out = total - counts[end] + 0.5;
            figures[end].values.push_back(total >= leastWeight ? std::log(in / out) : NAN);
            figures[end].noise +=
                total >= leastWeight ? (1 / in + 1 / out) / static_cast<double>(design.units.size()) : 0;
        }
    }
    return figures;
}

std::vector<ReplicateFigures> lineageProgress(const Analysis& analysis, const StudyDesign& design) {
    const Skeleton& skeleton = analysis.trajectory().skeleton;
    std::vector<Route> routes = analysis.trajectory().routes;
    std::vector<ReplicateFigures> figures;
    for (std::size_t route = 0; const std::string& name : routeNames(analysis.trajectory(), clustersOf(analysis))) {
        if (!routes[route++].closed) {
            figures.push_back({name, {}});
        }
    }
    std::erase_if(routes, [](const Route& route) { return route.closed; });
    const std::vector<int> segments = settledSegments(skeleton, routes);
    for (const StudyUnit& unit : design.units) {
        const Matrix<double> shares = routeShares(skeleton, routes, segments, unit.cells);
        for (int route = 0; route < std::ssize(routes); ++route) {
            const Timetable& timetable = analysis.rates->timetable;
            const double start = timetable.at({routes[route].segments.front(), 0});
            const double end = timetable.at({routes[route].segments.back(), 1});
            WeightedMean progress;
            for (const int cell : unit.cells) {
                const Place place = skeleton.places[cell];
                progress.add((timetable.at(place) - start) / (end - start),
                             place.placed ? shares(route, segments[cell]) : 0);
            }
            progress.appendTo(figures[route], design);
        }
    }
    return figures;
}

ReplicateFigures stepsToTarget(const HittingTimes& times, const StudyDesign& design) {
    ReplicateFigures figures{"target", {}};
    for (const StudyUnit& unit : design.units) {
        WeightedMean steps;
        for (const int cell : unit.cells) {
            steps.add(times.conditionalTime[cell],
                      times.reach[cell] == Reach::Reaches ? times.reachProbability[cell] : 0);
        }
        steps.appendTo(figures, design);
    }
    return figures;
}

} // namespace veloscope
