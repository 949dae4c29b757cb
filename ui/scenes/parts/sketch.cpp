#include "ui/scenes/parts/sketch.h"

#include <vtkBrush.h>
#include <vtkContext2D.h>
#include <vtkContextDevice2D.h>
#include <vtkMarkerUtilities.h>
#include <vtkNew.h>
#include <vtkPen.h>
#include <vtkTextProperty.h>
#include <vtkTransform2D.h>

#include <cstring>
#include <numbers>
#include <vtkImageData.h>

namespace veloscope {
namespace {

const Stroke noStroke{Qt::transparent, 0};

/// Control characters would break a line, or an SVG file.
QByteArray printable(QString text) {
    for (QChar& character : text) {
        if (character.category() == QChar::Other_Control || character.category() == QChar::Separator_Line ||
            character.category() == QChar::Separator_Paragraph || character.isNonCharacter()) {
            character = ' ';
        }
    }
    return text.toUtf8();
}

} // namespace

void Sketch::use(const Stroke& stroke, const QColor& filling) {
    constexpr std::array<int, 3> lineTypes{vtkPen::SOLID_LINE, vtkPen::DASH_LINE, vtkPen::DOT_LINE};
    vtkPen* pen = context_.GetPen();
    pen->SetColor(stroke.colour.red(), stroke.colour.green(), stroke.colour.blue(), stroke.colour.alpha());
    pen->SetWidth(static_cast<float>(stroke.width));
    pen->SetLineType(stroke.width > 0 ? lineTypes[static_cast<int>(stroke.pattern)] : vtkPen::NO_PEN);
    context_.GetBrush()->SetColor(filling.red(), filling.green(), filling.blue(), filling.alpha());
}

void Sketch::use(const Lettering& lettering) {
    constexpr std::array<int, 3> justifications{VTK_TEXT_LEFT, VTK_TEXT_CENTERED, VTK_TEXT_RIGHT};
    vtkTextProperty* property = context_.GetTextProp();
    property->SetColor(lettering.colour.redF(), lettering.colour.greenF(), lettering.colour.blueF());
    property->SetFontSize(lettering.size);
    property->SetBold(lettering.bold);
    property->SetItalic(lettering.italic);
    property->SetOrientation(lettering.upward ? 90 : 0);
    property->SetJustification(justifications[static_cast<int>(lettering.align)]);
    property->SetVerticalJustificationToCentered();
}

std::vector<float> Sketch::flipped(const QPolygonF& points) const {
    std::vector<float> result;
    result.reserve(2 * points.size());
    for (const QPointF& point : points) {
        result.push_back(static_cast<float>(point.x()));
        result.push_back(static_cast<float>(height_ - point.y()));
    }
    return result;
}

void Sketch::line(const QPolygonF& points, const Stroke& stroke) {
    if (points.size() >= 2) {
        use(stroke, Qt::transparent);
        context_.DrawPoly(flipped(points).data(), static_cast<int>(points.size()));
    }
}

void Sketch::segments(const QPolygonF& ends, const Stroke& stroke) {
    if (ends.size() >= 2) {
        use(stroke, Qt::transparent);
        context_.DrawLines(flipped(ends).data(), static_cast<int>(ends.size()));
    }
}

void Sketch::fill(const QPolygonF& corners, const QColor& colour) {
    if (corners.size() >= 3) {
        use(noStroke, colour);
        context_.DrawPolygon(flipped(corners).data(), static_cast<int>(corners.size()));
    }
}

void Sketch::fillQuads(const QPolygonF& corners, const QColor& colour) {
    use(noStroke, colour);
    // vtkContext2D would hand them over one at a time, and seams would show.
    context_.GetDevice()->DrawQuad(flipped(corners).data(), static_cast<int>(corners.size()));
}

void Sketch::roundedBox(const QRectF& box, double radius, const QColor& colour) {
    const QRectF inner = box.adjusted(radius, radius, -radius, -radius);
    const std::array centres{inner.bottomRight(), inner.bottomLeft(), inner.topLeft(), inner.topRight()};
    QPolygonF corners;
    for (int quarter = 0; quarter < 4; ++quarter) {
        for (int i = 0; i <= 6; ++i) {
            const double angle = (quarter + i / 6.0) * std::numbers::pi / 2;
            corners << centres[quarter] + radius * QPointF(std::cos(angle), std::sin(angle));
        }
    }
    fill(corners, colour);
}

void Sketch::image(const QRectF& box, const QImage& image) {
    const QImage plain = image.convertToFormat(QImage::Format_RGBA8888);
    const vtkNew<vtkImageData> data;
    data->SetDimensions(plain.width(), plain.height(), 1);
    data->AllocateScalars(VTK_UNSIGNED_CHAR, 4);
    std::memcpy(data->GetScalarPointer(), plain.constBits(), plain.sizeInBytes());
    context_.DrawImage(vtkRectf(box.left(), height_ - box.bottom(), box.width(), box.height()), data);
}

void Sketch::disc(QPointF centre, double radius, const QColor& colour) {
    use(noStroke, colour);
    context_.DrawEllipse(centre.x(), height_ - centre.y(), radius, radius);
}

void Sketch::ring(QPointF centre, double radius, const Stroke& stroke) {
    use(stroke, Qt::transparent);
    context_.DrawEllipse(centre.x(), height_ - centre.y(), radius, radius);
}

void Sketch::arrowhead(QPointF centre, QPointF direction, double length, const QColor& colour) {
    const double norm = std::hypot(direction.x(), direction.y());
    if (norm > 0) {
        const QPointF along = direction * (length / norm);
        const QPointF across = 0.36 * QPointF(-along.y(), along.x());
        const QPointF back = centre - 0.45 * along;
        fill(QPolygonF({centre + 0.55 * along, back + across, back + 0.2 * along, back - across}), colour);
    }
}

void Sketch::dots(std::span<const Point> points, std::span<const Rgba> colours, const Mapping& mapping,
                  double diameter) {
    static_assert(sizeof(Point) == 2 * sizeof(float) && sizeof(Rgba) == 4);
    if (points.empty()) {
        return;
    }
    use({Qt::black, diameter}, Qt::transparent);
    const vtkNew<vtkTransform2D> transform;
    const std::array<double, 9> matrix{
        mapping.scale.x(), 0, mapping.origin.x(), 0, -mapping.scale.y(), height_ - mapping.origin.y(), 0, 0, 1};
    transform->SetMatrix(matrix.data());
    context_.PushMatrix();
    context_.AppendTransform(transform);
    // VTK's interface lacks the const, but only reads.
    context_.DrawMarkers(VTK_MARKER_CIRCLE, false, const_cast<float*>(&points.front().x),
                         static_cast<int>(points.size()), const_cast<unsigned char*>(colours.front().data()), 4);
    context_.PopMatrix();
}

void Sketch::text(QPointF anchor, const QString& text, const Lettering& lettering) {
    if (!text.isEmpty()) {
        use(lettering);
        context_.DrawString(anchor.x(), height_ - anchor.y(), printable(text).constData());
    }
}

double Sketch::paragraph(const QRectF& box, const QString& text, const Lettering& lettering) {
    const double x = box.left() + box.width() * static_cast<int>(lettering.align) / 2;
    double used = 0;
    for (const QString& row : wrapped(text, box.width(), lettering)) {
        this->text({x, box.top() + used + lettering.lineHeight() / 2}, row, lettering);
        used += lettering.lineHeight();
    }
    return used;
}

double Sketch::width(const QString& text, const Lettering& lettering) {
    use(lettering);
    std::array<float, 4> bounds{};
    context_.ComputeStringBounds(printable(text).constData(), bounds.data());
    return bounds[lettering.upward ? 3 : 2];
}

QString Sketch::elided(const QString& text, double room, const Lettering& lettering) {
    constexpr int longest = 400;
    if (text.size() <= longest && width(text, lettering) <= room + 0.01) {
        return text;
    }
    // The end is kept too: it is often all that tells two clusters apart.
    const auto shortened = [&](qsizetype kept) {
        QString start = text.left(kept - kept / 3);
        QString end = text.right(kept / 3);
        start.chop(!start.isEmpty() && start.back().isHighSurrogate() ? 1 : 0);
        end.remove(0, !end.isEmpty() && end.front().isLowSurrogate() ? 1 : 0);
        return start.trimmed() + QChar(0x2026) + end.trimmed();
    };
    qsizetype fits = 0;
    for (qsizetype tooLong = std::min<qsizetype>(text.size(), longest); tooLong - fits > 1;) {
        const qsizetype middle = (fits + tooLong) / 2;
        (width(shortened(middle), lettering) <= room ? fits : tooLong) = middle;
    }
    return fits > 0 ? shortened(fits) : QString();
}

QStringList Sketch::wrapped(const QString& text, double room, const Lettering& lettering) {
    QStringList rows;
    for (const QString& word : text.left(1000).split(' ', Qt::SkipEmptyParts)) {
        if (!rows.isEmpty() && width(rows.back() + ' ' + word, lettering) <= room) {
            rows.back() += ' ' + word;
        } else {
            rows << elided(word, room, lettering);
        }
    }
    return rows;
}

void Sketch::clip(const QRectF& box) {
    const QRect whole = QRectF(box.left(), height_ - box.bottom(), box.width(), box.height()).toRect();
    std::array<int, 4> bounds{whole.x(), whole.y(), whole.width(), whole.height()};
    context_.GetDevice()->SetClipping(bounds.data());
    context_.GetDevice()->EnableClipping(true);
}

void Sketch::unclip() { context_.GetDevice()->EnableClipping(false); }

} // namespace veloscope
