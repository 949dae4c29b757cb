#include "ui/scenes/space/space_stage.h"

#include "ui/scenes/space/gl_window.h"

#include <vtkCamera.h>
#include <vtkMath.h>
#include <vtkMatrix4x4.h>
#include <vtkNew.h>

#include <algorithm>

namespace veloscope {
namespace {

/// Half the side of the flattened square, over the distance from the eye.
constexpr double halfSlope = 0.42 / eyeDistance;

double viewAngleFor(double slope) { return 2 * vtkMath::DegreesFromRadians(std::atan(slope)); }

} // namespace

SpaceStage::SpaceStage() : camera_(vtkSmartPointer<vtkCamera>::New()) {
    camera_->SetViewAngle(viewAngleFor(halfSlope));
    camera_->SetClippingRange(0.2 * eyeDistance, 4 * eyeDistance);
    takeBearing({});
}

SpaceStage::~SpaceStage() = default;

QString SpaceStage::obstacle(const Content& content) {
    if (!content.space) {
        return "The cells appear here as soon as they are laid out.";
    }
    return GlWindow::isAvailable()
               ? ""
               : "The 3-D view needs a display with OpenGL 3.2, and there is none here. Install a graphics driver or "
                 "Mesa; on a server, use xvfb-run. All other views work without.";
}

void SpaceStage::takeBearing(const std::vector<double>& bearing) {
    bearing_ = bearing;
    std::array<double, 3> eye{0.35, 0.3, 1};
    std::array<double, 3> up{0, 1, 0};
    if (bearing.size() == 6) {
        std::array<double, 3> side{};
        vtkMath::Cross(bearing.data(), &bearing[3], side.data());
        if (std::isnormal(vtkMath::Norm(side.data()))) {
            eye = {bearing[0], bearing[1], bearing[2]};
            up = {bearing[3], bearing[4], bearing[5]};
        }
    }
    vtkMath::Normalize(eye.data());
    camera_->SetPosition(eyeDistance * eye[0], eyeDistance * eye[1], eyeDistance * eye[2]);
    camera_->SetViewUp(up.data());
    camera_->OrthogonalizeViewUp();
}

void SpaceStage::turn(QPointF degrees) {
    turning_ = true;
    camera_->Azimuth(-degrees.x());
    // At 90° the camera would look along its own upward direction.
    camera_->Elevation(std::clamp(degrees.y(), -80.0, 80.0));
    camera_->OrthogonalizeViewUp();
}

std::vector<double> SpaceStage::rest() {
    turning_ = false;
    const double* eye = camera_->GetViewPlaneNormal();
    const double* up = camera_->GetViewUp();
    return {eye[0], eye[1], eye[2], up[0], up[1], up[2]};
}

std::size_t SpaceStage::cellsDrawn() const {
    constexpr std::size_t whileTurning = 8'000;
    return turning_ ? std::min(whileTurning, space_->ofCell.size()) : space_->ofCell.size();
}

void SpaceStage::look(const Content& content) {
    space_ = content.space;
    if (!turning_ && content.project.view.space.bearing != bearing_) {
        takeBearing(content.project.view.space.bearing);
    }
    const double* matrix = camera_->GetCompositeProjectionTransformMatrix(1, -1, 1)->GetData();
    auto places = std::make_shared<Places>();
    places->ofCell.assign(space_->ofCell.size(), {NAN, NAN});
    places->shuffled.reserve(cellsDrawn());
    for (const int cell : std::span(*content.drawOrder).first(cellsDrawn())) {
        const SpacePoint& point = space_->ofCell[cell];
        std::array<double, 4> seen{point[0], point[1], point[2], 1};
        vtkMatrix4x4::MultiplyPoint(matrix, seen.data(), seen.data());
        if (std::abs(seen[2]) < seen[3]) {
            places->ofCell[cell] = {static_cast<float>(0.5 + seen[0] / seen[3] / 2),
                                    static_cast<float>(0.5 + seen[1] / seen[3] / 2)};
        }
        places->shuffled.push_back(places->ofCell[cell]);
    }
    flattened_ = annotatedPlaces(std::move(places), content, !turning_);
}

void SpaceStage::feed(const Content& content, std::vector<Rgba> colours, double zoom) {
    if (!pipeline_) {
        pipeline_ = std::make_unique<SpacePipeline>();
    }
    const bool moved = std::exchange(fedSpace_, space_) != space_;
    if (moved || colours != fedColours_) {
        fedColours_ = colours;
        std::vector<SpacePoint> points;
        for (std::size_t i = 0; i < colours.size(); ++i) {
            if (const SpacePoint& point = space_->ofCell[(*content.drawOrder)[i]]; !std::isnan(point[0])) {
                colours[points.size()] = colours[i];
                points.push_back(point);
            }
        }
        pipeline_->setCells(points, colours);
    }
    const bool lineages = content.project.view.overlay == Overlay::Lineages;
    const bool flow = content.project.view.flow != FlowStyle::None && !lineages;
    if (const std::tuple curves(flow, lineages, zoom); std::exchange(fedCurves_, curves) != curves || moved) {
        const std::vector<SpaceCurve> none;
        pipeline_->setCurves(flow ? space_->streamlines : none, lineages ? space_->lineages : none, zoom);
    }
}

void SpaceStage::draw(Sketch& sketch, const Style& style, const QRectF& box, const Mapping& mapping, double zoom,
                      const Content& content, std::vector<Rgba> colours, double diameter) {
    if (box.isEmpty()) {
        return;
    }
    feed(content, std::move(colours), zoom);
    // The camera's window is the part of the flattened plane that the box shows.
    const QPointF offset = box.center() - mapping(0.5, 0.5);
    const vtkNew<vtkCamera> lens;
    lens->DeepCopy(camera_);
    lens->SetViewAngle(viewAngleFor(halfSlope * box.height() / mapping.scale.x()));
    lens->SetWindowCenter(2 * offset.x() / box.width(), -2 * offset.y() / box.height());

    // Edges are smoothed by rendering larger, as multisampling is slow in software.
    const double most = 4096 / std::max(box.width(), box.height());
    const double shown = std::min(style.pixelRatio, most);
    const double rendered = turning_ ? std::min(shown, 1.0) : std::min(std::max(shown, 2.0), most);
    const auto pixels = [&](double ratio) { return (box.size() * ratio).toSize().expandedTo({1, 1}); };
    const QImage image = pipeline_->render(*lens, pixels(rendered), diameter * rendered, style);
    if (image.isNull()) {
        sketch.paragraph(box, "OpenGL could not draw the cells. Try another graphics driver, or the 2-D view.",
                         {style.muted(), style.em, Lettering::Align::Centre});
    } else {
        sketch.image(box, rendered > shown
                              ? image.scaled(pixels(shown), Qt::IgnoreAspectRatio, Qt::SmoothTransformation)
                              : image);
    }
}

void SpaceStage::drawAxes(Sketch& sketch, const Style& style, QPointF corner) const {
    const double length = 2.0 * style.em;
    const QPointF origin = corner + QPointF(1.9 * length, -1.0 * length);
    const Lettering lettering{style.muted(), style.smallSize() - 1, Lettering::Align::Centre};
    const vtkMatrix4x4* turned = camera_->GetViewTransformMatrix();
    for (int axis = 0; axis < 3; ++axis) {
        const QPointF direction(turned->GetElement(0, axis), -turned->GetElement(1, axis));
        const double seen = std::hypot(direction.x(), direction.y());
        sketch.line(origin, origin + length * direction, {style.tone(0.55), style.hair()});
        if (seen > 0.3) {
            const QString title = sketch.elided(space_->projection->axisTitle(axis), 6.0 * style.em, lettering);
            const QPointF clearance(direction.x() * (sketch.width(title, lettering) / 2 + 0.5 * style.em),
                                    direction.y() * 0.9 * style.em);
            sketch.arrowhead(origin + length * direction, direction, 0.5 * style.em, style.tone(0.55));
            sketch.text(origin + length * direction + clearance / seen, title, lettering);
        }
    }
}

} // namespace veloscope
