#include "ui/model/content/space.h"

#include "core/data/statistics.h"
#include "core/lineage/direction/routes.h"
#include "core/walk/arrows.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

bool isPlaced(const SpacePoint& point) { return std::isfinite(point[0] + point[1] + point[2]); }

/// A few far cells must not shrink all the others.
std::vector<SpacePoint> fittedToBall(const Matrix<float>& coordinates) {
    std::vector<SpacePoint> points(coordinates.rows());
    std::vector<double> values;
    for (int axis = 0; axis < 3; ++axis) {
        values = columnOf(coordinates, axis);
        const double centre = (quantile(values, 0.002) + quantile(values, 0.998)) / 2;
        for (int cell = 0; cell < coordinates.rows(); ++cell) {
            points[cell][axis] = static_cast<float>(values[cell] - centre);
        }
    }
    std::ranges::transform(points, values.begin(), [](const SpacePoint& p) { return std::hypot(p[0], p[1], p[2]); });
    const auto diameter = static_cast<float>(2 * quantile(values, 0.998));
    for (SpacePoint& point : points) {
        const bool placed = isPlaced(point);
        for (float& value : point) {
            value = !placed ? NAN : diameter > 0 ? value / diameter : 0;
        }
    }
    return points;
}

std::vector<SpaceCurve> streamlinesOf(const SpaceContent& space, const Content& content, const Progress& progress) {
    constexpr std::size_t sampleSize = 20'000;
    const Analysis& analysis = content.project.analysis;
    const Matrix<float> all =
        embeddingArrows(*analysis.field, *analysis.walk, space.projection->embedding.coordinates, progress, 3);
    std::vector<SpacePoint> cells;
    std::vector<SpacePoint> arrows;
    for (const int cell : *content.drawOrder) {
        const bool shown = content.project.view.allFlow || analysis.field->trust.backsArrow(cell);
        if (shown && cells.size() < sampleSize && isPlaced(space.ofCell[cell])) {
            cells.push_back(space.ofCell[cell]);
            arrows.push_back({all(cell, 0), all(cell, 1), all(cell, 2)});
        }
    }
    return traceSpaceFlow(cells, arrows, progress);
}

/// NaN if none of the cells has a place.
SpacePoint centreOf(const SpaceContent& space, const CellSet& cells) {
    const auto count =
        static_cast<float>(std::ranges::count_if(cells, [&](int cell) { return isPlaced(space.ofCell[cell]); }));
    SpacePoint centre{count > 0 ? 0 : NAN, 0, 0};
    for (const int cell : cells) {
        for (int axis = 0; axis < 3 && isPlaced(space.ofCell[cell]); ++axis) {
            centre[axis] += space.ofCell[cell][axis] / count;
        }
    }
    return centre;
}

std::vector<SpaceCurve> lineageCurves(const SpaceContent& space, const Skeleton& skeleton) {
    constexpr int stretches = 6;
    std::vector<CellSet> nearJoint(skeleton.jointCount());
    for (int index = 0; const Segment& segment : skeleton.segments) {
        std::ranges::copy(stretchOf(skeleton, index, 0, 0.05), std::back_inserter(nearJoint[segment.from]));
        std::ranges::copy(stretchOf(skeleton, index++, 0.95, 1), std::back_inserter(nearJoint[segment.to]));
    }
    std::vector<SpaceCurve> curves;
    for (int index = 0; index < skeleton.segmentCount(); ++index) {
        const Segment& segment = skeleton.segments[index];
        SpaceCurve curve{centreOf(space, nearJoint[segment.from])};
        for (int step = 1; step < stretches; ++step) {
            curve.push_back(
                centreOf(space, stretchOf(skeleton, index, (step - 0.5) / stretches, (step + 0.5) / stretches)));
        }
        curve.push_back(centreOf(space, nearJoint[segment.to]));
        std::erase_if(curve, [](const SpacePoint& point) { return !isPlaced(point); });
        if (!segment.isCloud() && curve.size() > 1) {
            curves.push_back(std::move(curve));
        }
    }
    return curves;
}

} // namespace

void addSpace(Content& content, const Content& previous, const Progress& progress) {
    const Analysis& analysis = content.project.analysis;
    const ViewState& view = content.project.view;
    content.spaceUmap = analysis.cells == previous.project.analysis.cells ? previous.spaceUmap : nullptr;
    Coordinates coordinates = chosenCoordinates(content.project, 3);
    if (!view.space.shown || coordinates.name.empty()) {
        return;
    }
    if (coordinates.values == nullptr) {
        if (!content.spaceUmap) {
            content.spaceUmap =
                std::make_shared<const Matrix<float>>(layOutInSpace(*analysis.cells, analysis.settings.seed, progress));
        }
        coordinates.values = content.spaceUmap.get();
    }
    SpaceContent space;
    space.projection = projectionOf(coordinates, view, 3, previous.space ? previous.space->projection : nullptr);
    if (previous.space && space.projection == previous.space->projection &&
        analysis.walk == previous.project.analysis.walk && view.allFlow == previous.project.view.allFlow) {
        content.space = previous.space;
        return;
    }
    space.ofCell = fittedToBall(space.projection->embedding.coordinates);
    if (analysis.walk) {
        space.streamlines = streamlinesOf(space, content, progress);
        space.lineages = lineageCurves(space, analysis.trajectory().skeleton);
    }
    content.space = std::make_shared<const SpaceContent>(std::move(space));
}

} // namespace veloscope
