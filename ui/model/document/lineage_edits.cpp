#include "ui/model/document/lineage_edits.h"

#include "core/data/statistics.h"
#include "core/lineage/direction/routes.h"
#include "core/project/cell_sets.h"
#include "core/project/lineage_edits.h"
#include "ui/model/document/view_rules.h"

#include <algorithm>

namespace veloscope {
namespace {

/// A place on a segment is kept as this share of its cells, and at least so many, so that a subset still has some.
constexpr double markingShare = 0.1;
constexpr std::size_t leastMarking = 15;
/// A stroke is cut into parts that are this many radii long, within these limits.
constexpr float partLength = 1.5F;
constexpr int fewestParts = 2;
constexpr int mostParts = 16;
constexpr int stationsPerPart = 4;
constexpr std::size_t leastInPart = 3;
/// Only a stroke that is this many radii long can close a cycle.
constexpr float shortestLoop = 6;

void addEdit(Document& document, const QString& label, LineageEdit edit) {
    Settings settings = document.settings();
    settings.lineageEdits.push_back(std::move(edit));
    document.setSettings(label, settings);
    document.editView([](ViewState& view) { view.overlay = Overlay::Lineages; });
}

LineageEdit editOf(EditKind kind, const Dataset& data, std::span<const CellSet> groups) {
    return {kind, mapped<std::vector<std::string>>(groups, [&](const CellSet& cells) { return namesOf(data, cells); })};
}

/// The first of some cells in the order of a distance.
CellSet markingCells(CellSet cells, const auto& distanceOf) {
    std::ranges::stable_sort(cells, {}, distanceOf);
    cells.resize(std::min(cells.size(), std::max(leastMarking, static_cast<std::size_t>(
                                                                   markingShare * static_cast<double>(cells.size())))));
    std::ranges::sort(cells);
    return cells;
}

/// Those of the other segments that meet this one at the joint.
CellSet cellsBeyond(const Skeleton& skeleton, int segment, int joint) {
    const auto distanceOf = [&](int cell) -> double {
        const Place place = skeleton.places[cell];
        const Segment& other = skeleton.segments[place.segment];
        return !place.placed || place.segment == segment ? HUGE_VAL
               : other.from == joint                     ? place.along * other.length
               : other.to == joint                       ? (1 - place.along) * other.length
                                                         : HUGE_VAL;
    };
    return markingCells(indicesWhere(skeleton.places.size(), [&](int cell) { return std::isfinite(distanceOf(cell)); }),
                        distanceOf);
}

/// A segment's cells in three groups along it. One with hardly any is told by those on either side.
std::vector<CellSet> groupsAlong(const Skeleton& skeleton, int segment) {
    if (const Segment& own = skeleton.segments[segment]; stretchOf(skeleton, segment, 0, 1).size() < leastMarking) {
        const auto atJoint = [&](int joint) {
            const CellSet beyond = cellsBeyond(skeleton, segment, joint);
            return beyond.empty() ? stretchOf(skeleton, segment, 0, 1) : beyond;
        };
        return {atJoint(own.from), atJoint(own.to)};
    }
    return tabulate<CellSet>(3,
                             [&](int third) { return stretchOf(skeleton, segment, third / 3.0, (third + 1) / 3.0); });
}

/// On one side of the place, or for a side of 0 on both.
CellSet cellsAt(const Skeleton& skeleton, LinePlace place, int side) {
    const auto offsetOf = [&](int cell) { return skeleton.places[cell].along - place.along; };
    const CellSet cells = markingCells(
        keptIf(stretchOf(skeleton, place.segment, 0, 1), [&](int cell) { return side * offsetOf(cell) >= 0; }),
        [&](int cell) { return std::abs(offsetOf(cell)); });
    const Segment& segment = skeleton.segments[place.segment];
    const CellSet beyond = cells.size() < leastMarking
                               ? cellsBeyond(skeleton, place.segment, side < 0 ? segment.from : segment.to)
                               : CellSet();
    return beyond.empty() ? cells : beyond;
}

} // namespace

LinePlace placeOnSegment(const Analysis& shown, const Places& places, int segment, Point point) {
    const Skeleton& skeleton = shown.trajectory().skeleton;
    CellSet cells = keptIf(stretchOf(skeleton, segment, 0, 1), [&](int cell) { return places.ofCell[cell].finite(); });
    std::ranges::stable_sort(cells, {}, [&](int cell) { return (places.ofCell[cell] - point).length(); });
    cells.resize(std::min(cells.size(), leastMarking));
    return {segment, cells.empty()
                         ? 0.5F
                         : static_cast<float>(median(mapped<double>(pick(skeleton.places, cells), &Place::along)))};
}

std::vector<CellSet> cellsAlongStroke(const Places& places, std::span<const Point> stroke, float radius) {
    std::vector<float> travelled{0};
    for (std::size_t k = 1; k < stroke.size(); ++k) {
        travelled.push_back(travelled.back() + (stroke[k] - stroke[k - 1]).length());
    }
    if (!(travelled.back() > radius)) {
        return {};
    }
    const int parts = std::clamp(static_cast<int>(travelled.back() / (partLength * radius)), fewestParts, mostParts);
    const int count = std::max(stationsPerPart * parts, static_cast<int>(2 * travelled.back() / radius));
    const auto stations = tabulate<Point>(count, [&](int station) {
        const float way = travelled.back() * (station + 0.5F) / count;
        const std::size_t next = std::ranges::lower_bound(travelled, way) - travelled.begin();
        return stroke[next] +
               (stroke[next - 1] - stroke[next]) * ((travelled[next] - way) / (travelled[next] - travelled[next - 1]));
    });
    std::vector<CellSet> groups(parts);
    for (int cell = 0; const Point place : places.ofCell) {
        const auto squaredTo = [&](Point station) { return dot(place - station, place - station); };
        if (const auto nearest = std::ranges::min_element(stations, {}, squaredTo);
            squaredTo(*nearest) <= radius * radius) {
            groups[(nearest - stations.begin()) * parts / count].push_back(cell);
        }
        ++cell;
    }
    std::erase_if(groups, [](const CellSet& cells) { return cells.size() < leastInPart; });
    if (groups.size() > 2 && travelled.back() > shortestLoop * radius &&
        (stroke.back() - stroke.front()).length() < radius) {
        groups.push_back(groups.front());
    }
    return groups.size() < fewestParts ? std::vector<CellSet>() : groups;
}

void drawStroke(Document& document, const Analysis& shown, std::span<const CellSet> groups) {
    addEdit(document, "drawing a lineage", editOf(EditKind::Stroke, shown.data(), groups));
}

void drawThroughClusters(Document& document, const Analysis& shown, const Column& clusters,
                         std::span<const int> codes) {
    addEdit(document, "drawing a lineage", lineageThrough(shown.data(), clusters, codes));
}

void addBranchTo(Document& document, const CellSet& cells) {
    addEdit(document, "adding a branch", editOf(EditKind::Branch, document.analysis().data(), std::span(&cells, 1)));
}

void cutSegment(Document& document, const Analysis& shown, LinePlace place) {
    const Skeleton& skeleton = shown.trajectory().skeleton;
    addEdit(document, "cutting a segment",
            editOf(EditKind::Cut, shown.data(), std::array{cellsAt(skeleton, place, -1), cellsAt(skeleton, place, 1)}));
}

void joinSegments(Document& document, const Analysis& shown, LinePlace first, LinePlace second) {
    const Lineages& lineages = shown.trajectory();
    const auto isDirected = [&](LinePlace place) { return lineages.verdicts[place.segment].isDirected(); };
    if (isDirected(first) && isDirected(second) && first.along < 0.5 && second.along > 0.5) {
        std::swap(first, second);
    }
    addEdit(document, "joining two segments",
            editOf(EditKind::Join, shown.data(),
                   std::array{cellsAt(lineages.skeleton, first, 0), cellsAt(lineages.skeleton, second, 0)}));
}

void reverseSegment(Document& document, const Analysis& shown, int segment) {
    std::vector<CellSet> groups = groupsAlong(shown.trajectory().skeleton, segment);
    std::ranges::reverse(groups);
    addEdit(document, "reversing a segment", editOf(EditKind::Reverse, shown.data(), groups));
}

void removeSegment(Document& document, const Analysis& shown, int segment) {
    addEdit(document, "removing a segment",
            editOf(EditKind::Remove, shown.data(), groupsAlong(shown.trajectory().skeleton, segment)));
}

void discardLineageEdits(Document& document) {
    Settings settings = document.settings();
    settings.lineageEdits.clear();
    document.setSettings("discarding the edits of lineages", settings);
}

void setRoots(Document& document, const CellSet& cells) {
    Settings settings = document.settings();
    settings.roots = namesOf(document.analysis().data(), cells);
    document.setSettings("change of roots", settings);
    document.editView([](ViewState& view) { showColumn(view, "latent_time"); });
}

} // namespace veloscope
