#include "ui/canvas/scene_widget.h"

#include "ui/canvas/scene_widget_state.h"
#include "ui/model/content/text.h"

#include <QKeyEvent>

namespace veloscope {
namespace {

/// With more, no colours could keep up with the pointer.
constexpr int mostTriedCells = 250'000;

} // namespace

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
    if (s.gesture == State::Gesture::Stroke && s.dragged) {
        s.paintStroke(painter);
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
    s.grabbed = left ? s.view().pick(event->position()) : Pick();
    s.gesture = s.grabbed.marker >= 0                       ? State::Gesture::Marker
                : left && s.editsLineages()                 ? State::Gesture::Stroke
                : left && s.view().movable() && s.lassoes() ? State::Gesture::Lasso
                                                            : State::Gesture::Pan;
    s.button = event->button();
    s.modifiers = event->modifiers();
    s.path = QPolygonF({event->position()});
    s.dragged = false;
    s.sinceTrial.start();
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
        if (s.tool != Tool::SelectionLasso && mapsCells(s.kind) &&
            std::ssize(*s.content->drawOrder) <= mostTriedCells && s.sinceTrial.hasExpired(60)) {
            emit cellsTried(s.view().cellsInside(s.path), s.modifiers | event->modifiers());
            s.sinceTrial.start();
        }
    } else if (s.gesture == State::Gesture::Stroke) {
        s.path << place;
        update();
    } else if (s.gesture == State::Gesture::Marker) {
        s.markerValue = s.view().dragMarker(s.grabbed.marker, place);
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
    if (gesture == State::Gesture::Stroke) {
        s.endStroke(event->position());
    } else if (gesture == State::Gesture::Lasso && s.dragged) {
        emit cellsChosen(s.view().cellsInside(s.path << event->position()), modifiers);
        emit lassoEnded();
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
    if (event->button() == Qt::LeftButton && camera() != Camera{} && !state_->editsLineages()) {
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
    } else if (s.gesture != State::Gesture::Lasso && s.gesture != State::Gesture::Stroke) {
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
    if (s.editsLineages() && (key == Qt::Key_Escape || key == Qt::Key_Return || key == Qt::Key_Enter)) {
        key == Qt::Key_Escape ? emit abandoned() : emit confirmed();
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
    if (const auto line = state_->editsLineages() ? state_->view().lineAt(event->pos()) : std::nullopt) {
        state_->hover({});
        emit lineMenuRequested(*line, event->globalPos());
        return;
    }
    state_->requestMenu(state_->view().pick(event->pos()).group, event->globalPos());
}

} // namespace veloscope
