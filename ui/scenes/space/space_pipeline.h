#pragma once

#include "ui/model/content/space_flow.h"
#include "ui/scenes/parts/style.h"

#include <QImage>

#include <memory>

class vtkCamera; // NOLINT(readability-identifier-naming): VTK's name

namespace veloscope {

/// From the eye to the middle of the cells, which span about 1.
inline constexpr double eyeDistance = 2.6;

/// VTK's sources, filters and mappers for cells, streamlines and lineages in space. Needs GlWindow::isAvailable().
class SpacePipeline {
public:
    SpacePipeline();
    ~SpacePipeline();

    /// The points must be finite.
    void setCells(std::span<const SpacePoint> points, std::span<const Rgba> colours);
    void setCurves(const std::vector<SpaceCurve>& streamlines, const std::vector<SpaceCurve>& lineages, double zoom);
    /// As GlWindow::render(). The diameter is in pixels.
    QImage render(vtkCamera& camera, QSize size, double dotDiameter, const Style& style);

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

} // namespace veloscope
