#include "ui/canvas/scene_widget.h"

#include "ui/canvas/painter_device.h"
#include "ui/model/content/colouring.h"
#include "ui/model/content/text.h"
#include "ui/scenes/scene.h"

#include <QKeyEvent>

namespace veloscope {

struct SceneWidget::State {
    enum class Gesture : std::uint8_t { None, Pan, Lasso, Marker };

    State(SceneWidget& owner, ViewKind viewKind) : widget(owner), kind(viewKind), scene(viewKind) {}

    /// The view, laid out for the widget as it is now.
    View& view();
    void outdate();
    void cameraMoved();
    void hover(std::optional<QPointF> place);
    void showCursor();
    void endTurning();
    void abandonGesture();
    [[nodiscard]] bool lassoes() const { return scene.view().hasCells() && tool != Tool::Pan; }
    void requestMenu(int group, const QPoint& globalPosition);
    void paintLasso(QPainter& painter) const;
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
    bool dragged = false;
    int marker = -1;
    std::optional<MarkerValue> markerValue;
    bool tabbedTo = false; ///< then it shows that it has the focus
};

View& SceneWidget::State::view() {
    const double ratio = widget.devicePixelRatioF();
    const QSize size = widget.size().expandedTo({1, 1});
    const QSize pixels(qCeil(size.width() * ratio), qCeil(size.height() * ratio));
    if (outdated || picture.size() != pixels) {
        style.background = widget.palette().color(QPalette::Active, QPalette::Base);
        style.ink = style.dark() ? QColor(0xe8eaed) : Style().ink;
        style.em = std::max(12, widget.fontInfo().pixelSize() - 1);
        style.onScreen = true;
        style.cellLegend = mapsCells(kind);
        style.pixelRatio = ratio;
        scene.view().setStyle(style);
        if (picture.size() != pixels) {
            picture = QImage(pixels, QImage::Format_RGB32);
        }
        picture.setDevicePixelRatio(1);
        picture.fill(style.background);
        QPainter painter(&picture);
        painter.scale(ratio, ratio);
        scene.paint(*PainterDevice::create(painter, size, 1), size);
        painter.end();
        picture.setDevicePixelRatio(ratio);
        outdated = false;
    }
    return scene.view();
}

void SceneWidget::State::outdate() {
    outdated = true;
    widget.update();
}

void SceneWidget::State::cameraMoved() {
    hover({});
    outdate();
    if (kind == ViewKind::Embedding) {
        emit widget.cameraChanged(scene.view().camera());
    }
}

void SceneWidget::State::hover(std::optional<QPointF> place) {
    const Pick before = std::exchange(hovered, place ? view().pick(*place) : Pick{});
    pointer = place.value_or(pointer);
    showCursor();
    if (!before.text.isEmpty() || !hovered.text.isEmpty()) {
        widget.update();
    }
    if (hovered.cell != before.cell) {
        emit widget.cellHovered(hovered.cell);
    }
    const auto entryOf = [](const Pick& pick) { return pick.legendEntry ? pick.group : -1; };
    if (entryOf(hovered) != entryOf(before)) {
        emit widget.groupHovered(entryOf(hovered));
    }
}

void SceneWidget::State::showCursor() {
    if (gesture == Gesture::Marker || hovered.marker >= 0) {
        widget.setCursor(Qt::SizeHorCursor);
    } else if (gesture == Gesture::Pan && dragged) {
        widget.setCursor(Qt::ClosedHandCursor);
    } else if (!hovered.gene.isEmpty() ||
               (hovered.group >= 0 && (hovered.legendEntry || (lassoes() && hovered.cell < 0)))) {
        widget.setCursor(Qt::PointingHandCursor);
    } else {
        widget.setCursor(lassoes() ? Qt::CrossCursor : Qt::ArrowCursor);
    }
}

void SceneWidget::State::endTurning() {
    if (kind == ViewKind::Space) {
        outdate();
        emit widget.turned(scene.view().rest());
    }
}

void SceneWidget::State::abandonGesture() {
    if (gesture == Gesture::Pan && dragged) {
        endTurning();
    }
    if (std::exchange(gesture, Gesture::None) == Gesture::Marker) {
        scene.view().dropMarkers();
        outdate();
    }
    showCursor();
    widget.update();
}

void SceneWidget::State::requestMenu(int group, const QPoint& globalPosition) {
    hover({});
    if (group < 0) {
        emit widget.menuRequested(globalPosition, {}, {});
        return;
    }
    const std::shared_ptr<const Colouring> groups = content->groups();
    emit widget.menuRequested(globalPosition, toQt(groups->swatches[group].label), groups->cellsOf(group));
}

void SceneWidget::State::paintLasso(QPainter& painter) const {
    const bool target = tool == Tool::TargetLasso;
    const QColor colour = target                     ? QColor(targetColour)
                          : tool == Tool::TabooLasso ? style.ink
                                                     : QColor(selectionColour);
    painter.setPen(Qt::NoPen);
    painter.setBrush(faded(colour, 0.12));
    painter.drawPolygon(path, Qt::WindingFill);
    painter.setPen(QPen(colour, 1, Qt::DotLine));
    painter.drawLine(path.back(), path.front());
    painter.setPen(
        QPen(colour, 2, tool == Tool::TabooLasso ? Qt::DashLine : Qt::SolidLine, Qt::FlatCap, Qt::RoundJoin));
    painter.drawPolyline(path);
}

// Drawn here because QToolTip would read a name such as "<b>" as markup, and lags behind the pointer.
void SceneWidget::State::paintTooltip(QPainter& painter) const {
    constexpr int flags = Qt::TextWordWrap | Qt::AlignLeft;
    const double em = style.em;
    const QString text = hovered.text.left(800);
    painter.setFont(sceneFont(style.smallSize()));
    const QRectF room(0, 0, std::min(28 * em, widget.width() - 1.5 * em), widget.height());
    QRectF box({}, painter.boundingRect(room, flags, text).size() + QSizeF(1.1 * em, 0.7 * em));
    const auto beside = [&](double place, double size, double limit) {
        const double start = place + 1.2 * em + size <= limit ? place + 1.2 * em : place - em - size;
        return std::floor(std::max(start, 1.0)) + 0.5;
    };
    box.moveTo(beside(pointer.x(), box.width(), widget.width()), beside(pointer.y(), box.height(), widget.height()));
    if (const auto& entry = hovered.legendEntry; entry && entry->left() > box.width() + em) {
        // The entries below stay readable.
        box.moveTopRight(entry->topLeft().toPoint() + QPointF(-6.5, 0.5));
    }
    painter.setPen(style.tone(0.3));
    painter.setBrush(style.tone(style.dark() ? 0.08 : 0));
    painter.drawRoundedRect(box, 4, 4);
    painter.setPen(style.ink);
    painter.drawText(box.adjusted(0.5 * em, 0.35 * em, -0.5 * em, 0), flags, text);
}

SceneWidget::SceneWidget(ViewKind kind, QWidget* parent)
    : QWidget(parent), state_(std::make_unique<State>(*this, kind)) {
    setAccessibleName(toQt(viewInfo(kind).title));
    setAttribute(Qt::WA_OpaquePaintEvent);
    setMouseTracking(true);
    setFocusPolicy(Qt::StrongFocus);
    setMinimumSize(120, 100);
}

SceneWidget::~SceneWidget() = default;

void SceneWidget::setContent(std::shared_ptr<const Content> content) {
    State& s = *state_;
    if (content == s.content) {
        return;
    }
    const std::shared_ptr<const Content> before = std::exchange(s.content, std::move(content));
    const bool sameCells = before && s.content && before->drawOrder == s.content->drawOrder;
    if (s.kind != ViewKind::Embedding && (!sameCells || (showsGene(s.kind) && before->genes != s.content->genes))) {
        s.scene.view().setCamera({});
    }
    if (!sameCells) {
        s.markedCell = -1;
    }

    if (s.scene.view().setContent(s.content)) {
        s.outdate();
        s.hover({});
    }
}

std::shared_ptr<const Content> SceneWidget::content() const { return state_->content; }

void SceneWidget::setTool(Tool tool) {
    if (std::exchange(state_->tool, tool) != tool) {
        state_->abandonGesture();
    }
}

void SceneWidget::setMarkedCell(int cell) {
    if (std::exchange(state_->markedCell, cell) != cell) {
        update();
    }
}

void SceneWidget::setSpotlight(int group) {
    if (state_->scene.view().setSpotlight(group)) {
        state_->outdate();
    }
}

void SceneWidget::dropMarkers() {
    if (state_->gesture != State::Gesture::Marker && state_->scene.view().dropMarkers()) {
        state_->outdate();
    }
}

void SceneWidget::setCamera(const Camera& camera) {
    if (camera != this->camera()) {
        state_->scene.view().setCamera(camera);
        state_->outdate();
    }
}

Camera SceneWidget::camera() const { return state_->scene.view().camera(); }

QPointF SceneWidget::positionOf(int cell) const { return state_->view().placesOf(cell, false).value(0, {NAN, NAN}); }

QString SceneWidget::hoverText() const { return state_->hovered.text; }

bool SceneWidget::event(QEvent* event) {
    switch (event->type()) {
    case QEvent::PaletteChange:
    case QEvent::FontChange:
        state_->outdate();
        break;
    case QEvent::FocusIn:
    case QEvent::FocusOut: {
        const Qt::FocusReason reason = static_cast<QFocusEvent*>(event)->reason();
        state_->tabbedTo =
            event->type() == QEvent::FocusIn && (reason == Qt::TabFocusReason || reason == Qt::BacktabFocusReason);
        update();
        break;
    }
    case QEvent::Leave:
    case QEvent::Hide:
        state_->hover({});
        break;
    case QEvent::ShortcutOverride:
        if (static_cast<QKeyEvent*>(event)->key() == Qt::Key_Escape && state_->gesture != State::Gesture::None) {
            event->accept();
            return true;
        }
        break;
    case QEvent::NativeGesture:
        if (const auto* pinch = static_cast<QNativeGestureEvent*>(event);
            pinch->gestureType() == Qt::ZoomNativeGesture && state_->gesture == State::Gesture::None) {
            state_->view().zoom(1 + pinch->value(), pinch->position());
            state_->cameraMoved();
            return true;
        }
        break;
    default:
        break;
    }
    return QWidget::event(event);
}

void SceneWidget::paintEvent(QPaintEvent* /*event*/) {
    State& s = *state_;
    const QPolygonF marks = s.view().placesOf(s.hovered.cell >= 0 ? s.hovered.cell : s.markedCell, true);
    QPainter painter(this);
    painter.drawImage(0, 0, s.picture);
    if (s.tabbedTo) {
        painter.setPen(QPen(palette().highlight(), 2));
        painter.drawRect(QRectF(rect()).adjusted(1, 1, -1, -1));
    }
    painter.setRenderHint(QPainter::Antialiasing);
    for (const QPointF& mark : marks) {
        for (const QPen& pen : {QPen(s.style.background, 4.5), QPen(s.style.ink, 2)}) {
            painter.setPen(pen);
            painter.drawEllipse(mark, 0.55 * s.style.em, 0.55 * s.style.em);
        }
    }
    if (s.gesture == State::Gesture::Lasso && s.dragged) {
        s.paintLasso(painter);
    }
    if (!s.hovered.text.isEmpty()) {
        s.paintTooltip(painter);
    }
}

void SceneWidget::mousePressEvent(QMouseEvent* event) {
    State& s = *state_;
    const bool left = event->button() == Qt::LeftButton;
    if (s.gesture != State::Gesture::None || (!left && event->button() != Qt::MiddleButton)) {
        s.abandonGesture();
        return;
    }
    s.marker = left ? s.view().pick(event->position()).marker : -1;
    s.gesture = s.marker >= 0                               ? State::Gesture::Marker
                : left && s.view().movable() && s.lassoes() ? State::Gesture::Lasso
                                                            : State::Gesture::Pan;
    s.button = event->button();
    s.modifiers = event->modifiers();
    s.path = QPolygonF({event->position()});
    s.dragged = false;
    s.markerValue.reset();
}

void SceneWidget::mouseMoveEvent(QMouseEvent* event) {
    State& s = *state_;
    const QPointF place = event->position();
    if (s.gesture == State::Gesture::None) {
        s.hover(place);
        return;
    }
    s.dragged = s.dragged || (place - s.path.front()).manhattanLength() > 4;
    if (!s.dragged) {
        return;
    }
    s.hover({});
    if (s.gesture == State::Gesture::Lasso) {
        s.path << place;
        update();
    } else if (s.gesture == State::Gesture::Marker) {
        s.markerValue = s.view().dragMarker(s.marker, place);
        s.outdate();
    } else if (View& view = s.scene.view().movable() ? s.scene.view() : s.view(); view.movable()) {
        // The last layout serves, so that moves between two frames cost no painting.
        if (s.button != Qt::LeftButton || s.modifiers != Qt::NoModifier || !view.turn(place - s.path.back())) {
            view.pan(place - s.path.back());
        }
        s.path = QPolygonF({s.path.front(), place});
        s.cameraMoved();
    }
}

void SceneWidget::mouseReleaseEvent(QMouseEvent* event) {
    State& s = *state_;
    if (event->button() != s.button) {
        return;
    }
    const State::Gesture gesture = std::exchange(s.gesture, State::Gesture::None);
    const Qt::KeyboardModifiers modifiers = s.modifiers | event->modifiers();
    const Pick clicked = s.dragged || s.button != Qt::LeftButton ? Pick{} : s.view().pick(event->position());
    s.showCursor();
    update();
    if (gesture == State::Gesture::Lasso && s.dragged) {
        emit cellsChosen(s.view().cellsInside(s.path << event->position()), modifiers);
    } else if (gesture == State::Gesture::Lasso && clicked.group >= 0) {
        emit cellsChosen(s.content->groups()->cellsOf(clicked.group), modifiers);
    } else if (gesture == State::Gesture::Marker && s.markerValue) {
        emit settingChosen(toQt(s.markerValue->option), s.markerValue->value);
    } else if (gesture == State::Gesture::Pan && s.dragged) {
        s.endTurning();
    } else if (gesture == State::Gesture::Pan && !clicked.gene.isEmpty()) {
        emit geneChosen(clicked.gene);
    } else if (gesture == State::Gesture::Pan && clicked.legendEntry && clicked.group >= 0) {
        s.requestMenu(clicked.group, event->globalPosition().toPoint());
    }
}

void SceneWidget::mouseDoubleClickEvent(QMouseEvent* event) {
    if (event->button() == Qt::LeftButton && camera() != Camera{}) {
        setCamera({});
        state_->cameraMoved();
    } else {
        mousePressEvent(event);
    }
}

void SceneWidget::wheelEvent(QWheelEvent* event) {
    State& s = *state_;
    View& view = s.scene.view().movable() ? s.scene.view() : s.view();
    if (!view.movable()) {
        event->ignore();
    } else if (s.gesture != State::Gesture::Lasso) {
        constexpr double notch = 120;
        view.zoom(std::pow(1.25, event->angleDelta().y() / notch), event->position());
        s.cameraMoved();
    }
}

void SceneWidget::keyPressEvent(QKeyEvent* event) {
    State& s = *state_;
    const int key = event->key();
    if (s.gesture != State::Gesture::None) {
        if (key == Qt::Key_Escape) {
            s.abandonGesture();
        }
        return;
    }
    const QPoint arrow((key == Qt::Key_Right) - (key == Qt::Key_Left), (key == Qt::Key_Down) - (key == Qt::Key_Up));
    const int closer = (key == Qt::Key_Plus || key == Qt::Key_Equal) - (key == Qt::Key_Minus);
    if (const auto marker = arrow.x() != 0 ? s.view().stepMarker(arrow.x()) : std::nullopt) {
        s.outdate();
        emit settingChosen(toQt(marker->option), marker->value);
    } else if (!arrow.isNull() && s.scene.view().turn(2.0 * s.style.em * QPointF(arrow))) {
        s.endTurning();
    } else if ((!arrow.isNull() || closer != 0 || key == Qt::Key_0) && s.view().movable()) {
        s.scene.view().pan(-4.0 * s.style.em * QPointF(arrow));
        s.scene.view().zoom(std::pow(1.25, closer), {});
        if (key == Qt::Key_0) {
            s.scene.view().setCamera({});
        }
        s.cameraMoved();
    } else {
        QWidget::keyPressEvent(event);
    }
}

void SceneWidget::contextMenuEvent(QContextMenuEvent* event) {
    state_->requestMenu(state_->view().pick(event->pos()).group, event->globalPos());
}

} // namespace veloscope
