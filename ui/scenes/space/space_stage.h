#pragma once

#include "ui/model/content/embedding.h"
#include "ui/model/content/space.h"
#include "ui/scenes/parts/sketch.h"
#include "ui/scenes/space/space_pipeline.h"

#include <vtkSmartPointer.h>

namespace veloscope {

/// The cells in space as seen from one side. VTK renders them; their places in that picture make an embedding like
/// any other, with its names, outlines, hover and lassos.
class SpaceStage {
public:
    SpaceStage();
    ~SpaceStage();

    /// Why it cannot be drawn; empty if it can.
    [[nodiscard]] static QString obstacle(const Content& content);

    /// As a trackball does. Until rest(), fewer cells are drawn.
    void turn(QPointF degrees);
    /// Returns the bearing, for SpaceState.
    std::vector<double> rest();

    /// Turns to the content's bearing if that is new, and flattens the cells.
    void look(const Content& content);
    [[nodiscard]] const EmbeddingContent& flattened() const { return flattened_; }
    /// How many of the first cells of Content::drawOrder are drawn now.
    [[nodiscard]] std::size_t cellsDrawn() const;

    /// `mapping` is that of the flattened places, and `colours` are those of the cells drawn.
    void draw(Sketch& sketch, const Style& style, const QRectF& box, const Mapping& mapping, double zoom,
              const Content& content, std::vector<Rgba> colours, double diameter);
    /// Three short arrows that name the axes and show how they are turned.
    void drawAxes(Sketch& sketch, const Style& style, QPointF corner) const;

private:
    void takeBearing(const std::vector<double>& bearing);
    void feed(const Content& content, std::vector<Rgba> colours, double zoom);

    vtkSmartPointer<vtkCamera> camera_;
    std::vector<double> bearing_; ///< the content's last
    bool turning_ = false;
    std::shared_ptr<const SpaceContent> space_;
    EmbeddingContent flattened_;

    std::unique_ptr<SpacePipeline> pipeline_; ///< made at the first drawing; what it was last given follows
    std::shared_ptr<const SpaceContent> fedSpace_;
    std::vector<Rgba> fedColours_;
    std::tuple<bool, bool, double> fedCurves_;
};

} // namespace veloscope
