#pragma once

#include "ui/model/content/content.h"
#include "ui/model/content/views.h"
#include "ui/scenes/parts/line_pick.h"

#include <QWidget>

#include <memory>

namespace veloscope {

enum class Tool : std::uint8_t { Pan, SelectionLasso, TargetLasso, TabooLasso, Lineage };

/// The on-screen end of a scene. It draws Content and reports what the user did; it changes nothing itself.
/// Colours follow the widget's palette.
class SceneWidget : public QWidget {
    Q_OBJECT
public:
    explicit SceneWidget(ViewKind kind, QWidget* parent = nullptr);
    ~SceneWidget() override;

    void setContent(std::shared_ptr<const Content> content);
    [[nodiscard]] std::shared_ptr<const Content> content() const;
    void setTool(Tool tool);
    /// Marks the cell that is hovered in another view; -1 for none.
    void setMarkedCell(int cell);
    /// Fades all cells but those of the legend entry that is hovered in any view; -1 for none.
    void setSpotlight(int group);
    /// A dragged marker stays where it was left until this puts it back where the content has it.
    void dropMarkers();
    /// Content's camera is not read on screen, so that panning never waits for a worker.
    void setCamera(const Camera& camera);
    [[nodiscard]] Camera camera() const;
    /// Where the cell is drawn, in the widget's coordinates.
    [[nodiscard]] QPointF positionOf(int cell) const;
    /// What the tooltip says; empty if none is shown.
    [[nodiscard]] QString hoverText() const;

signals:
    void cellHovered(int cell);
    void groupHovered(int group);
    /// From the embedding only: the other views' zoom is not saved.
    void cameraChanged(const veloscope::Camera& camera);
    /// The view in space was turned, and has come to rest.
    void turned(const std::vector<double>& bearing);
    /// A lasso was released, or with a lasso tool a cluster or its legend entry was clicked.
    void cellsChosen(const veloscope::CellSet& cells, Qt::KeyboardModifiers modifiers);
    /// A target or taboo lasso on a map of the cells has grown, and holds these so far.
    void cellsTried(const veloscope::CellSet& cells, Qt::KeyboardModifiers modifiers);
    /// Released or abandoned.
    void lassoEnded();
    /// A right click, or with the pan tool any click on a legend entry; `cluster` holds the cells of the cluster or
    /// legend entry under it, if any.
    void menuRequested(const QPoint& globalPosition, const QString& clusterName, const veloscope::CellSet& cluster);
    // With the lineage tool, from the embedding only.
    /// A drag was released. The path and the brush's radius are among the cells' Places.
    void strokeDrawn(const std::vector<veloscope::Point>& stroke, float radius);
    /// A click, on one of Content::groups() or on none (-1), and perhaps on a line.
    void pointedAt(int group, const std::optional<veloscope::LinePick>& line);
    void lineMenuRequested(const veloscope::LinePick& line, const QPoint& globalPosition);
    /// Return or Escape was pressed.
    void confirmed();
    void abandoned();

    void geneChosen(const QString& name);
    /// A marker was moved; `option` is the key of its setting.
    void settingChosen(const QString& option, const QString& value);

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace veloscope
