#include "ui/canvas/scene_widget_state.h"

#include "ui/canvas/painter_device.h"
#include "ui/model/content/colouring.h"
#include "ui/model/content/text.h"

namespace veloscope {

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
        widget.setCursor((gesture == Gesture::Marker ? grabbed : hovered).markerMoves == Qt::Horizontal
                             ? Qt::SizeHorCursor
                             : Qt::SizeVerCursor);
    } else if (gesture == Gesture::Pan && dragged) {
        widget.setCursor(Qt::ClosedHandCursor);
    } else if (!hovered.gene.isEmpty() ||
               (hovered.group >= 0 && (hovered.legendEntry || ((lassoes() || editsLineages()) && hovered.cell < 0)))) {
        widget.setCursor(Qt::PointingHandCursor);
    } else {
        widget.setCursor(lassoes() || editsLineages() ? Qt::CrossCursor : Qt::ArrowCursor);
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
    if (gesture == Gesture::Lasso) {
        emit widget.lassoEnded();
    }
    if (std::exchange(gesture, Gesture::None) == Gesture::Marker) {
        scene.view().dropMarkers();
        outdate();
    }
    showCursor();
    widget.update();
}

void SceneWidget::State::endStroke(QPointF place) {
    if (!dragged) {
        emit widget.pointedAt(view().pick(place).group, view().lineAt(place));
        return;
    }
    const Mapping mapping = view().mapping();
    emit widget.strokeDrawn(mapped<Point>(path << place, [&](QPointF each) { return mapping.inverse(each); }),
                            static_cast<float>(brushRadius() / mapping.scale.x()));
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

void SceneWidget::State::paintStroke(QPainter& painter) const {
    for (const auto& [colour, width] :
         {std::pair(faded(style.accent(), 0.15), 2 * brushRadius()), {style.accent(), 2.0}}) {
        painter.setPen(QPen(colour, width, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
        painter.drawPolyline(path);
    }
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

} // namespace veloscope
