#pragma once

#include "ui/model/content/content.h"
#include "ui/scenes/parts/cloud.h"
#include "ui/scenes/parts/legend.h"
#include "ui/scenes/parts/line_pick.h"
#include "ui/scenes/parts/plot.h"

#include <vtkContextItem.h>

#include <list>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace veloscope {

/// What is under the pointer.
struct Pick {
    QString text{}; ///< for the tooltip: plain, one fact a line
    int cell = -1;
    int group = -1; ///< a swatch of Content::groups()
    QString gene{};
    int marker = -1; ///< something that can be dragged
    Qt::Orientation markerMoves = Qt::Horizontal;
    std::optional<QRectF> legendEntry{};
};

/// Where a marker stands.
struct MarkerValue {
    std::string_view option; ///< the key of the setting that it changes
    QString value;
};

/// The item of a scene that draws one kind of view. Each painting lays it out afresh, and the questions
/// about places refer to the last one.
class View : public vtkContextItem {
public:
    vtkAbstractTypeMacro(View, vtkContextItem);

    void setKind(ViewKind kind) { kind_ = kind; }
    /// False if the view would look the same, and so keeps the content that it has.
    bool setContent(std::shared_ptr<const Content> content);
    void setStyle(const Style& style);
    void setCamera(const Camera& camera);
    [[nodiscard]] const Camera& camera() const { return camera_; }
    /// Fades all cells but those of one of Content::groups(); -1 for none. False if nothing changes.
    bool setSpotlight(int group) { return std::exchange(spotlight_, group) != group; }

    /// Why there is nothing to draw and what to do next; empty if there is something.
    [[nodiscard]] QString problem() const;
    bool Paint(vtkContext2D* context) final;

    [[nodiscard]] virtual Pick pick(QPointF place) const;
    /// One for each panel that has the cell; it may be out of view unless `visibleOnly`.
    [[nodiscard]] QPolygonF placesOf(int cell, bool visibleOnly) const;
    [[nodiscard]] CellSet cellsInside(const QPolygonF& lasso) const;
    /// For a map with the lineages on it: the line near a place, and how the cells' Places are drawn.
    [[nodiscard]] virtual std::optional<LinePick> lineAt(QPointF /*place*/) const { return {}; }
    [[nodiscard]] virtual Mapping mapping() const { return {}; }
    [[nodiscard]] bool hasCells() const { return !clouds_.empty(); }
    /// What the legend left for the picture.
    [[nodiscard]] const QRectF& pictureArea() const { return pictureArea_; }

    [[nodiscard]] bool movable() const { return !frames_.empty(); }
    void pan(QPointF offset);
    /// Keeps what is at `about` in its place; without it, the middle.
    void zoom(double factor, std::optional<QPointF> about);

    /// Turns a view in space by a drag; false for a flat one.
    virtual bool turn(QPointF /*offset*/) { return false; }
    /// Ends the turning, and returns the bearing.
    virtual std::vector<double> rest() { return {}; }

    // A view's markers, if it has any. Each returns the value that it was moved to.
    virtual std::optional<MarkerValue> dragMarker(int /*marker*/, QPointF /*place*/) { return {}; }
    virtual std::optional<MarkerValue> stepMarker(int /*steps*/) { return {}; }
    /// Puts them back where the content has them; false if they were there.
    virtual bool dropMarkers() { return false; }

protected:
    View() = default;

    /// As problem(), where the view's content has none.
    [[nodiscard]] virtual QString obstacle() const { return {}; }
    virtual void draw(Sketch& sketch, QRectF area) = 0;
    /// A view that is slow to draw says so where it can.
    [[nodiscard]] virtual bool looksTheSameWith(const Content& /*other*/) const { return false; }
    /// For Style::paleness.
    [[nodiscard]] virtual double paleness() const { return 0; }
    /// Lines to add to a cell's tooltip.
    [[nodiscard]] virtual QStringList describe(int /*cell*/, const Cloud& /*cloud*/) const { return {}; }

    [[nodiscard]] const Content& content() const { return *content_; }
    [[nodiscard]] const Style& style() const { return style_; }

    /// Lets the camera move a panel. `extent` is the size of all its data at a zoom of 1; a side of 0 stays put.
    void addFrame(const QRectF& box, QSizeF extent);
    void addSpot(const QRectF& box, Pick pick);
    /// Draws cells in the embedding's colours, and lets the pointer find them.
    void drawCloud(Sketch& sketch, Cloud cloud, double diameter);
    /// Lets the pointer find cells that the view draws itself, and returns their colours.
    std::vector<Rgba> addCloud(Cloud cloud);
    /// The same for a sample of them in a plot, which the camera then moves. The plot stays clipped.
    void drawCells(Sketch& sketch, const Plot& plot, std::function<Point(int)> placeOf, int gene = -1);
    /// The cells that drawCells() draws.
    [[nodiscard]] std::span<const int> sampledCells() const;
    /// Of dots that neither hide each other nor get lost on that much surface.
    [[nodiscard]] double dotDiameter(double surface, std::size_t cells) const;
    /// Draws the legend if the style wants one, with the cells' colours if it wants those, and shrinks `area`.
    void drawLegend(Sketch& sketch, QRectF& area, const std::vector<LegendEntry>& entries, bool hasCells,
                    double aspect);
    void addSpots(const std::vector<LegendSpot>& spots);

private:
    struct Frame {
        QRectF box;
        QSizeF extent;
    };

    void forgetLayout();
    void drawSpotlit(Sketch& sketch, const Cloud& cloud, double diameter) const;
    void drawSetGlow(Sketch& sketch, const Cloud& cloud, double diameter) const;
    [[nodiscard]] QStringList describeColour(int cell) const;

    std::shared_ptr<const Content> content_;
    ViewKind kind_ = ViewKind::Embedding;
    Style style_;
    Camera camera_;
    int spotlight_ = -1;
    std::vector<Rgba> colours_; ///< in drawing order; kept while the colouring and the style last
    std::vector<Frame> frames_;
    std::vector<Cloud> clouds_;
    std::list<std::vector<Point>> samples_;
    std::vector<std::pair<QRectF, Pick>> spots_;
    QRectF pictureArea_;
};

/// A new view, which the caller owns as after any VTK New().
template <class Kind> View* newView() {
    auto* view = new Kind;
    view->InitializeObjectBase();
    return view;
}

/// Declares one newViewOf() for each kind, which that view defines.
template <ViewKind> struct ViewTag {
    friend View* newViewOf(ViewTag);
};

/// Only the legend of a view of one gene, for a grid of them to share.
View* newGeneLegendView(ViewKind kind);

} // namespace veloscope
