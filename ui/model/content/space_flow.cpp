#include "ui/model/content/space_flow.h"

#include "core/data/lists.h"
#include "core/data/statistics.h"

#include <vtkCellArray.h>
#include <vtkFloatArray.h>
#include <vtkGaussianKernel.h>
#include <vtkIdList.h>
#include <vtkImageData.h>
#include <vtkMath.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPointInterpolator.h>
#include <vtkPolyData.h>
#include <vtkStaticPointLocator.h>
#include <vtkStreamTracer.h>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

constexpr const char* arrowsName = "arrows";
constexpr double traceStep = 0.012;

vtkSmartPointer<vtkPolyData> pointsAt(std::span<const SpacePoint> places) {
    const vtkNew<vtkPoints> points;
    for (const SpacePoint& place : places) {
        points->InsertNextPoint(place.data());
    }
    auto data = vtkSmartPointer<vtkPolyData>::New();
    data->SetPoints(points);
    return data;
}

/// The arrows' weighted means on a grid, and 0 away from the cells.
vtkSmartPointer<vtkDataSet> averagedOnGrid(std::span<const SpacePoint> cells, std::span<const SpacePoint> arrows) {
    const vtkNew<vtkFloatArray> values;
    values->SetName(arrowsName);
    values->SetNumberOfComponents(3);
    for (const SpacePoint& arrow : arrows) {
        values->InsertNextTypedTuple(arrow.data());
    }
    const vtkSmartPointer<vtkPolyData> source = pointsAt(cells);
    source->GetPointData()->AddArray(values);

    constexpr int side = 49;
    constexpr double reach = 0.55;
    constexpr double spacing = 2 * reach / (side - 1);
    const vtkNew<vtkImageData> grid;
    grid->SetDimensions(side, side, side);
    grid->SetOrigin(-reach, -reach, -reach);
    grid->SetSpacing(spacing, spacing, spacing);
    const vtkNew<vtkGaussianKernel> kernel;
    kernel->SetRadius(std::clamp(0.6 / std::cbrt(cells.size()), 0.035, 0.12));
    kernel->SetSharpness(1.5);
    const vtkNew<vtkPointInterpolator> interpolator;
    interpolator->SetInputData(grid);
    interpolator->SetSourceData(source);
    interpolator->SetKernel(kernel);
    interpolator->SetNullPointsStrategyToNullValue();
    interpolator->Update();
    return interpolator->GetOutput();
}

bool comesNear(const SpacePoint& point, const std::vector<SpaceCurve>& curves) {
    constexpr float gap = 0.05F;
    return std::ranges::any_of(curves, [&](const SpaceCurve& curve) {
        return std::ranges::any_of(curve, [&](const SpacePoint& other) {
            return vtkMath::Distance2BetweenPoints(point.data(), other.data()) < gap * gap;
        });
    });
}

} // namespace

std::vector<SpaceCurve> traceSpaceFlow(std::span<const SpacePoint> cells, std::span<const SpacePoint> arrows,
                                       const Progress& progress) {
    auto speeds = mapped<double>(arrows, [](const SpacePoint& arrow) { return vtkMath::Norm(arrow.data()); });
    const double typical = median(std::move(speeds));
    if (!(typical > 0)) {
        return {};
    }
    progress.report("tracing the flow", 0);
    const vtkNew<vtkStreamTracer> tracer;
    tracer->SetInputData(averagedOnGrid(cells, arrows));
    tracer->SetInputArrayToProcess(0, 0, 0, vtkDataObject::FIELD_ASSOCIATION_POINTS, arrowsName);
    tracer->SetSourceData(pointsAt(cells.first(std::min<std::size_t>(cells.size(), 600))));
    tracer->SetIntegrationStepUnit(vtkStreamTracer::LENGTH_UNIT);
    tracer->SetInitialIntegrationStep(traceStep);
    tracer->SetMaximumPropagation(0.3);
    tracer->SetTerminalSpeed(0.25 * typical);
    tracer->SetComputeVorticity(false);
    progress.report("tracing the flow", 0.5);
    tracer->Update();

    // The average reaches beyond the cells, where a line would show a way that no cell takes.
    const vtkNew<vtkStaticPointLocator> locator;
    locator->SetDataSet(pointsAt(cells));
    locator->BuildLocator();
    const double reach = 0.25 / std::cbrt(cells.size());
    const auto leavesCells = [&](const SpacePoint& point) {
        const SpacePoint& nearest = cells[locator->FindClosestPoint(point[0], point[1], point[2])];
        return vtkMath::Distance2BetweenPoints(point.data(), nearest.data()) > reach * reach;
    };

    vtkPolyData* traced = tracer->GetOutput();
    std::vector<SpaceCurve> curves;
    const vtkNew<vtkIdList> line;
    for (vtkIdType index = 0; index < traced->GetNumberOfLines(); ++index) {
        progress.throwIfCancelled();
        traced->GetLines()->GetCellAtId(index, line);
        SpaceCurve curve;
        for (const vtkIdType id : *line) {
            const double* place = traced->GetPoint(id);
            const SpacePoint point{static_cast<float>(place[0]), static_cast<float>(place[1]),
                                   static_cast<float>(place[2])};
            if (leavesCells(point) || comesNear(point, curves)) {
                break;
            }
            curve.push_back(point);
        }
        if (static_cast<double>(curve.size()) * traceStep > 0.08) {
            curves.push_back(std::move(curve));
        }
    }
    return curves;
}

} // namespace veloscope
