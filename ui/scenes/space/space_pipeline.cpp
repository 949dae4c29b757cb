#include "ui/scenes/space/space_pipeline.h"

#include "ui/scenes/space/gl_window.h"

#include <vtkActor.h>
#include <vtkAppendPolyData.h>
#include <vtkCamera.h>
#include <vtkCellArray.h>
#include <vtkConeSource.h>
#include <vtkFloatArray.h>
#include <vtkGlyph3D.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkPolyDataMapper.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkShaderProperty.h>
#include <vtkSplineFilter.h>
#include <vtkTubeFilter.h>
#include <vtkUniforms.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>

namespace veloscope {
namespace {

/// What lies far fades into the background.
constexpr const char* hazeShader = R"(//VTK::Light::Impl
    gl_FragData[0].rgb = mix(gl_FragData[0].rgb, haze, 0.6 * clamp(1.0 / gl_FragCoord.w - hazeStart, 0.0, 1.0));
)";

/// Round, with a darker rim that parts a cell from those behind it.
constexpr const char* dotShader = R"(//VTK::Color::Impl
    float rim = 4.0 * dot(gl_PointCoord - 0.5, gl_PointCoord - 0.5);
    if (rim > 1.0) { discard; }
    ambientColor *= 1.0 - 0.2 * rim * rim;
    diffuseColor *= 1.0 - 0.2 * rim * rim;
)";

void setLines(vtkPolyData& data, const std::vector<SpaceCurve>& curves) {
    const vtkNew<vtkPoints> points;
    const vtkNew<vtkCellArray> lines;
    for (const SpaceCurve& curve : curves) {
        lines->InsertNextCell(static_cast<int>(curve.size()));
        for (const SpacePoint& point : curve) {
            lines->InsertCellPoint(points->InsertNextPoint(point.data()));
        }
    }
    data.Initialize();
    data.SetPoints(points);
    data.SetLines(lines);
}

/// The last point of each curve, with its direction.
void setTips(vtkPolyData& data, const std::vector<SpaceCurve>& curves) {
    const vtkNew<vtkPoints> points;
    const vtkNew<vtkFloatArray> directions;
    directions->SetNumberOfComponents(3);
    for (const SpaceCurve& curve : curves) {
        const SpacePoint& tip = curve.back();
        const SpacePoint& before = curve[curve.size() - std::min<std::size_t>(curve.size(), 3)];
        points->InsertNextPoint(tip.data());
        directions->InsertNextTuple3(tip[0] - before[0], tip[1] - before[1], tip[2] - before[2]);
    }
    data.SetPoints(points);
    data.GetPointData()->SetVectors(directions);
}

} // namespace

struct SpacePipeline::Parts {
    void add(vtkActor& actor, vtkAlgorithm* source) {
        const vtkNew<vtkPolyDataMapper> mapper;
        if (source != nullptr) {
            mapper->SetInputConnection(source->GetOutputPort());
        } else {
            mapper->SetInputData(cells);
        }
        actor.SetMapper(mapper);
        actor.GetShaderProperty()->AddFragmentShaderReplacement("//VTK::Light::Impl", true, hazeShader, false);
        actor.GetShaderProperty()->GetFragmentCustomUniforms()->SetUniformf("hazeStart", eyeDistance - 0.3);
        actor.GetProperty()->SetAmbient(0.45);
        actor.GetProperty()->SetDiffuse(0.55);
        renderer->AddActor(&actor);
    }

    vtkNew<vtkPolyData> cells;
    vtkNew<vtkPolyData> streamlines;
    vtkNew<vtkPolyData> tips;
    vtkNew<vtkPolyData> lineages;
    vtkNew<vtkTubeFilter> flowTubes;
    vtkNew<vtkTubeFilter> lineageTubes;
    vtkNew<vtkGlyph3D> heads;
    vtkNew<vtkActor> cellActor;
    vtkNew<vtkActor> flowActor;
    vtkNew<vtkActor> lineageActor;
    vtkNew<vtkRenderer> renderer;
    GlWindow window{*renderer};
};

SpacePipeline::SpacePipeline() : parts_(std::make_unique<Parts>()) {
    Parts& p = *parts_;
    p.add(*p.cellActor, nullptr);
    p.cellActor->GetProperty()->LightingOff();
    p.cellActor->GetShaderProperty()->AddFragmentShaderReplacement("//VTK::Color::Impl", true, dotShader, false);

    p.flowTubes->SetInputData(p.streamlines);
    p.flowTubes->SetNumberOfSides(4);
    const vtkNew<vtkConeSource> cone;
    cone->SetResolution(8);
    cone->SetRadius(0.32);
    p.heads->SetInputData(p.tips);
    p.heads->SetSourceConnection(cone->GetOutputPort());
    p.heads->SetScaleModeToDataScalingOff();
    const vtkNew<vtkAppendPolyData> arrows;
    arrows->AddInputConnection(p.flowTubes->GetOutputPort());
    arrows->AddInputConnection(p.heads->GetOutputPort());
    p.add(*p.flowActor, arrows);

    const vtkNew<vtkSplineFilter> spline;
    spline->SetInputData(p.lineages);
    spline->SetNumberOfSubdivisions(30);
    spline->SetGenerateTCoordsToOff();
    p.lineageTubes->SetInputConnection(spline->GetOutputPort());
    p.lineageTubes->SetNumberOfSides(10);
    p.lineageTubes->CappingOn();
    p.add(*p.lineageActor, p.lineageTubes);
    p.renderer->SetBackground(0, 0, 0);
    p.renderer->SetBackgroundAlpha(0);
}

SpacePipeline::~SpacePipeline() = default;

void SpacePipeline::setCells(std::span<const SpacePoint> points, std::span<const Rgba> colours) {
    const vtkNew<vtkPoints> places;
    const vtkNew<vtkCellArray> vertices;
    const vtkNew<vtkUnsignedCharArray> shades;
    shades->SetNumberOfComponents(3);
    vertices->InsertNextCell(static_cast<int>(points.size()));
    for (std::size_t i = 0; i < points.size(); ++i) {
        vertices->InsertCellPoint(places->InsertNextPoint(points[i].data()));
        shades->InsertNextTypedTuple(colours[i].data());
    }
    vtkPolyData& cells = *parts_->cells;
    cells.Initialize();
    cells.SetPoints(places);
    cells.SetVerts(vertices);
    cells.GetPointData()->SetScalars(shades);
}

void SpacePipeline::setCurves(const std::vector<SpaceCurve>& streamlines, const std::vector<SpaceCurve>& lineages,
                              double zoom) {
    Parts& p = *parts_;
    setLines(*p.streamlines, streamlines);
    setTips(*p.tips, streamlines);
    setLines(*p.lineages, lineages);
    p.flowActor->SetVisibility(!streamlines.empty());
    p.lineageActor->SetVisibility(!lineages.empty());
    const double scale = 1 / std::sqrt(zoom);
    p.flowTubes->SetRadius(0.0027 * scale);
    p.heads->SetScaleFactor(0.034 * scale);
    p.lineageTubes->SetRadius(0.008 * scale);
}

QImage SpacePipeline::render(vtkCamera& camera, QSize size, double dotDiameter, const Style& style) {
    Parts& p = *parts_;
    p.renderer->SetActiveCamera(&camera);
    p.cellActor->GetProperty()->SetPointSize(static_cast<float>(dotDiameter));
    p.flowActor->GetProperty()->SetColor(style.ink.redF(), style.ink.greenF(), style.ink.blueF());
    const QColor lineage = style.tone(0.8);
    p.lineageActor->GetProperty()->SetColor(lineage.redF(), lineage.greenF(), lineage.blueF());
    const std::array<float, 3> haze{style.background.redF(), style.background.greenF(), style.background.blueF()};
    // Curves run inside their cells, which would hide them. Shrunk toward the eye they keep their place in the
    // picture and come to the surface, and other cells in front still hide them.
    constexpr double lift = 0.05;
    for (vtkActor* actor : {p.flowActor.Get(), p.lineageActor.Get()}) {
        actor->SetOrigin(camera.GetPosition());
        actor->SetScale(1 - lift);
    }
    for (vtkActor* actor : {p.cellActor.Get(), p.flowActor.Get(), p.lineageActor.Get()}) {
        actor->GetShaderProperty()->GetFragmentCustomUniforms()->SetUniform3f("haze", haze.data());
    }
    return p.window.render(size);
}

} // namespace veloscope
