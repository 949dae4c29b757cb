#pragma once

#include "ui/canvas/scene_widget.h"
#include "ui/scenes/scene.h"

#include <QElapsedTimer>

namespace veloscope {

/// What a SceneWidget shows and what the pointer is doing in it. The widget itself only takes the events.
struct SceneWidget::State {
    enum class Gesture : std::uint8_t { None, Pan, Lasso, Stroke, Marker };

    State(SceneWidget& owner, ViewKind viewKind) : widget(owner), kind(viewKind), scene(viewKind) {}

    /// The view, laid out for the widget as it is now.
    View& view();
    void outdate();
    void cameraMoved();
    void hover(std::optional<QPointF> place);
    void showCursor();
    void endTurning();
    void abandonGesture();
    [[nodiscard]] bool lassoes() const { return scene.view().hasCells() && tool != Tool::Pan && tool != Tool::Lineage; }
    [[nodiscard]] bool editsLineages() const {
        return scene.view().hasCells() && tool == Tool::Lineage && kind == ViewKind::Embedding;
    }
    /// In pixels.
    [[nodiscard]] double brushRadius() const { return 2.0 * style.em; }
    void endStroke(QPointF place);
    void requestMenu(int group, const QPoint& globalPosition);
    void paintLasso(QPainter& painter) const;
    void paintStroke(QPainter& painter) const;
    void paintTooltip(QPainter& painter) const;

    SceneWidget& widget;
    ViewKind kind;
    Scene scene;
    std::shared_ptr<const Content> content;
    Style style;
    /// Kept, so that a hover or a growing lasso does not repaint the cells.
    QImage picture;
    bool outdated = true;

    Tool tool = Tool::Pan;
    int markedCell = -1;
    Pick hovered;
    QPointF pointer;

    Gesture gesture = Gesture::None;
    Qt::MouseButton button = Qt::NoButton;
    Qt::KeyboardModifiers modifiers;
    QPolygonF path; ///< from the press on
    QElapsedTimer sinceTrial;
    bool dragged = false;
    Pick grabbed;
    std::optional<MarkerValue> markerValue;
    bool tabbedTo = false; ///< then it shows that it has the focus
};

} // namespace veloscope
