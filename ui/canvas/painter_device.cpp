#include "ui/canvas/painter_device.h"

#include "ui/canvas/clipping.h"
#include "ui/canvas/dot_raster.h"

#include <vtkBrush.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkPen.h>
#include <vtkRect.h>
#include <vtkStdString.h>
#include <vtkTextProperty.h>
#if VTK_VERSION_NUMBER < VTK_VERSION_CHECK(9, 2, 0)
#include <vtkUnicodeString.h>
#endif

#include <QPainterPath>

#include <algorithm>
#include <numbers>

namespace veloscope {
namespace {

/// Of DejaVu Sans's capitals, as a share of its size. Text is aligned by them.
constexpr double capitalHeight = 0.73;

QColor fromBytes(const unsigned char* colour, int components) {
    return {colour[0], colour[1], colour[2], components == 4 ? colour[3] : 255};
}

QTransform fromVtk(vtkMatrix3x3* matrix) {
    const double* m = matrix->GetData();
    return {m[0], m[3], m[1], m[4], m[2], m[5]};
}

double turnAt(QPointF a, QPointF b, QPointF c) { return (b - a).x() * (c - a).y() - (b - a).y() * (c - a).x(); }

/// All go in with the same sense, so that in a path filled by winding no two cancel.
void addConvex(QPainterPath& path, QPolygonF corners, const QRectF& box) {
    if (turnAt(corners.at(0), corners.at(1), corners.at(2)) > 0) {
        std::ranges::reverse(corners);
    }
    if (const QPolygonF inside = clippedPolygon(corners, box); inside.size() >= 3) {
        path.addPolygon(inside);
        path.closeSubpath();
    }
}

} // namespace

QFont sceneFont(int pixelSize) {
    QFont font(QStringLiteral("DejaVu Sans"));
    font.setPixelSize(std::max(pixelSize, 1));
    font.setHintingPreference(QFont::PreferNoHinting);
    // Ligatures would get in the way of searching and editing a PDF.
    font.setStyleHint(QFont::SansSerif, QFont::StyleStrategy(QFont::PreferNoShaping | QFont::NoSubpixelAntialias));
    return font;
}

PainterDevice::PainterDevice(QPainter& painter, QSize size, double dotResolution)
    : painter_(painter), dotResolution_(dotResolution) {
    Geometry[0] = size.width();
    Geometry[1] = size.height();
    painter_.setRenderHints(QPainter::Antialiasing | QPainter::TextAntialiasing | QPainter::LosslessImageRendering);
}

vtkSmartPointer<PainterDevice> PainterDevice::create(QPainter& painter, QSize size, double dotResolution) {
    auto* device = new PainterDevice(painter, size, dotResolution);
    device->InitializeObjectBase();
    return vtkSmartPointer<PainterDevice>::Take(device);
}

QTransform PainterDevice::toPainter() const { return matrices_.back() * QTransform(1, 0, 0, -1, 0, Geometry[1]); }

QPolygonF PainterDevice::mapped(const float* points, int n) const {
    const QTransform transform = toPainter();
    QPolygonF result(n);
    for (std::ptrdiff_t i = 0; i < n; ++i) {
        result[i] = transform.map(QPointF(points[2 * i], points[2 * i + 1]));
    }
    return result;
}

QPolygonF PainterDevice::arc(QPointF centre, QPointF radii, double start, double stop) const {
    constexpr int steps = 48;
    QPolygonF points;
    for (int i = 0; i <= steps; ++i) {
        const double angle = (start + (stop - start) * i / steps) * std::numbers::pi / 180;
        points << centre + QPointF(radii.x() * std::cos(angle), radii.y() * std::sin(angle));
    }
    return toPainter().map(points);
}

QRectF PainterDevice::visibleBox() const {
    const QRectF whole(0, 0, Geometry[0], Geometry[1]);
    return clipped_ ? clip_ & whole : whole;
}

QColor PainterDevice::brushColour() const { return fromBytes(Brush->GetColor(), 4); }

bool PainterDevice::usePen(const unsigned char* colour, int components) {
    if (Pen->GetLineType() == vtkPen::NO_PEN) {
        return false;
    }
    QPen pen(colour != nullptr ? fromBytes(colour, components) : fromBytes(Pen->GetColor(), 4), Pen->GetWidth(),
             Qt::SolidLine, Qt::FlatCap, Qt::MiterJoin);
    pen.setMiterLimit(1);
    if (Pen->GetLineType() == vtkPen::DOT_LINE || Pen->GetLineType() == vtkPen::DENSE_DOT_LINE) {
        pen.setDashPattern({1, 1.2});
    } else if (Pen->GetLineType() != vtkPen::SOLID_LINE) {
        pen.setDashPattern({4, 2.5});
    }
    painter_.setPen(pen);
    painter_.setBrush(Qt::NoBrush);
    return true;
}

void PainterDevice::strokeClipped(const QPolygonF& line) {
    for (const QPolygonF& part : clippedLine(line, visibleBox())) {
        if (part.size() > 3 && part.isClosed()) {
            painter_.drawPolygon(part.constData(), static_cast<int>(part.size()) - 1);
        } else {
            painter_.drawPolyline(part);
        }
    }
}

void PainterDevice::fillClipped(const QPolygonF& corners, const QColor& colour) {
    if (const QPolygonF inside = clippedPolygon(corners, visibleBox()); inside.size() >= 3 && colour.alpha() > 0) {
        painter_.setPen(Qt::NoPen);
        painter_.setBrush(colour);
        painter_.drawPolygon(inside);
    }
}

void PainterDevice::DrawPoly(float* points, int n, unsigned char* colours, int components) {
    if (usePen(colours, components)) {
        strokeClipped(mapped(points, n));
    }
}

void PainterDevice::DrawLines(float* points, int n, unsigned char* colours, int components) {
    if (usePen(colours, components)) {
        for (std::ptrdiff_t i = 0; i + 1 < n; i += 2) {
            strokeClipped(mapped(points + 2 * i, 2));
        }
    }
}

void PainterDevice::DrawPoints(float* points, int n, unsigned char* colours, int components) {
    const unsigned char* first = colours != nullptr ? colours : Pen->GetColor();
    const int stride = colours != nullptr ? components : 0;
    if (dotResolution_ > 0) {
        drawRasterDots(points, n, first, stride);
    } else {
        drawVectorDots(points, n, first, stride);
    }
}

void PainterDevice::DrawPointSprites(vtkImageData* /*sprite*/, float* points, int n, unsigned char* colours,
                                     int components) {
    DrawPoints(points, n, colours, components);
}

void PainterDevice::DrawMarkers(int /*shape*/, bool /*highlight*/, float* points, int n, unsigned char* colours,
                                int components) {
    DrawPoints(points, n, colours, components);
}

void PainterDevice::drawVectorDots(const float* points, int n, const unsigned char* colours, int stride) {
    const QPolygonF centres = mapped(points, n);
    const QRectF box = visibleBox();
    const double radius = Pen->GetWidth() / 2;
    painter_.setPen(Qt::NoPen);
    // A change of colour takes more of a file than a dot does, so each of some layers is sorted by colour.
    const int layerSize = n / 16 + 1;
    for (int first = 0; first < n; first += layerSize) {
        std::vector<std::pair<QRgb, int>> layer;
        for (int i = first; i < std::min(n, first + layerSize); ++i) {
            if (std::isfinite(centres[i].x() + centres[i].y()) && box.contains(centres[i])) {
                layer.emplace_back(fromBytes(colours + static_cast<std::ptrdiff_t>(i) * stride, 3).rgb(), i);
            }
        }
        std::ranges::sort(layer);
        if (first / layerSize % 2 == 1) {
            std::ranges::reverse(layer);
        }
        for (std::size_t i = 0; i < layer.size(); ++i) {
            if (i == 0 || layer[i].first != layer[i - 1].first) {
                painter_.setBrush(QColor(layer[i].first));
            }
            painter_.drawEllipse(centres[layer[i].second], radius, radius);
        }
    }
}

void PainterDevice::drawRasterDots(const float* points, int n, const unsigned char* colours, int stride) {
    const QTransform toPixels = painter_.worldTransform() * QTransform::fromScale(dotResolution_, dotResolution_);
    const double radius = Pen->GetWidth() / 2 * toPixels.m11();
    const int margin = dotMargin(radius);
    const QRect area = toPixels.mapRect(visibleBox()).toRect().adjusted(-margin, -margin, margin, margin);
    QImage image(area.size(), QImage::Format_ARGB32_Premultiplied);
    if (image.isNull()) {
        return;
    }
    image.fill(0);
    const QTransform t = toPainter() * toPixels * QTransform::fromTranslate(-area.left(), -area.top());
    rasteriseDots({points, colours, stride, n, {t.m11(), t.m21(), t.dx(), t.m12(), t.m22(), t.dy()}, radius},
                  reinterpret_cast<std::uint32_t*>(image.bits()), image.width(), image.height());
    painter_.save();
    painter_.setWorldTransform(QTransform::fromScale(1 / dotResolution_, 1 / dotResolution_));
    painter_.drawImage(area, image);
    painter_.restore();
}

void PainterDevice::DrawQuad(float* points, int n) {
    const QPolygonF corners = mapped(points, n);
    QPainterPath path;
    path.setFillRule(Qt::WindingFill);
    for (int i = 0; i + 3 < n; i += 4) {
        const QPolygonF quad = corners.mid(i, 4);
        int leftTurns = 0;
        for (int corner = 0; corner < 4; ++corner) {
            leftTurns += turnAt(quad[corner], quad[(corner + 1) % 4], quad[(corner + 2) % 4]) > 0 ? 1 : 0;
        }
        if (leftTurns % 4 == 0) {
            addConvex(path, quad, visibleBox());
        } else {
            addConvex(path, quad.mid(0, 3), visibleBox());
            addConvex(path, QPolygonF({quad[0], quad[2], quad[3]}), visibleBox());
        }
    }
    if (!path.isEmpty()) {
        painter_.fillPath(path, brushColour());
    }
}

void PainterDevice::DrawQuadStrip(float* points, int n) {
    std::vector<float> quads;
    for (std::ptrdiff_t i = 0; i + 3 < n; i += 2) {
        for (const std::ptrdiff_t corner : {i, i + 1, i + 3, i + 2}) {
            quads.insert(quads.end(), {points[2 * corner], points[2 * corner + 1]});
        }
    }
    DrawQuad(quads.data(), static_cast<int>(quads.size() / 2));
}

void PainterDevice::DrawColoredPolygon(float* points, int n, unsigned char* colours, int components) {
    fillClipped(mapped(points, n), colours != nullptr ? fromBytes(colours, components) : brushColour());
}

void PainterDevice::DrawEllipseWedge(float x, float y, float outerX, float outerY, float innerX, float innerY,
                                     float start, float stop) {
    fillClipped(arc({x, y}, {outerX, outerY}, start, stop) << arc({x, y}, {innerX, innerY}, stop, start),
                brushColour());
}

void PainterDevice::DrawEllipticArc(float x, float y, float radiusX, float radiusY, float start, float stop) {
    if (Pen->GetLineType() == vtkPen::NO_PEN && Brush->GetOpacity() == 0) {
        return;
    }
    const QRectF bounds = toPainter().mapRect(QRectF(x - radiusX, y - radiusY, 2 * radiusX, 2 * radiusY));
    if (stop - start >= 360 && std::isfinite(x + y) && visibleBox().contains(bounds)) {
        if (!usePen()) {
            painter_.setPen(Qt::NoPen);
        }
        painter_.setBrush(Brush->GetOpacity() > 0 ? QBrush(brushColour()) : QBrush());
        painter_.drawEllipse(bounds);
        return;
    }
    const QPolygonF points = arc({x, y}, {radiusX, radiusY}, start, stop);
    fillClipped(points, brushColour());
    if (usePen()) {
        strokeClipped(points);
    }
}

void PainterDevice::DrawImage(float corner[2], float scale, vtkImageData* image) {
    const int* size = image->GetDimensions();
    DrawImage(vtkRectf(corner[0], corner[1], scale * size[0], scale * size[1]), image);
}

void PainterDevice::DrawImage(const vtkRectf& box, vtkImageData* image) {
    const int* size = image->GetDimensions();
    const int components = image->GetNumberOfScalarComponents();
    if (image->GetScalarType() == VTK_UNSIGNED_CHAR && components >= 3) {
        const QImage upsideDown(static_cast<const uchar*>(image->GetScalarPointer()), size[0], size[1],
                                size[0] * components,
                                components == 4 ? QImage::Format_RGBA8888 : QImage::Format_RGB888);
        painter_.drawImage(toPainter().mapRect(QRectF(box.GetX(), box.GetY(), box.GetWidth(), box.GetHeight())),
                           upsideDown.mirrored());
    }
}

QFont PainterDevice::currentFont() const {
    QFont font = sceneFont(TextProp->GetFontSize());
    font.setBold(TextProp->GetBold() != 0);
    font.setItalic(TextProp->GetItalic() != 0);
    return font;
}

QRectF PainterDevice::textBox(const QString& text) {
    double& width = textWidths_[{text, 4 * TextProp->GetFontSize() + 2 * TextProp->GetBold() + TextProp->GetItalic()}];
    if (width == 0) {
        width = QFontMetricsF(currentFont()).horizontalAdvance(text);
    }
    const double height = capitalHeight * TextProp->GetFontSize();
    // VTK numbers left, centred and right, and bottom, centred and top, from 0 to 2.
    return {-width * TextProp->GetJustification() / 2, height * (TextProp->GetVerticalJustification() / 2.0 - 1), width,
            height};
}

void PainterDevice::DrawString(float* point, const vtkStdString& text) {
    const QString string = QString::fromStdString(text);
    const QPointF anchor = mapped(point, 1).front();
    const double* colour = TextProp->GetColor();
    painter_.setPen(QColor::fromRgbF(colour[0], colour[1], colour[2], TextProp->GetOpacity()));
    painter_.setFont(currentFont());
    const QTransform before = painter_.worldTransform();
    painter_.translate(anchor);
    painter_.rotate(-TextProp->GetOrientation());
    painter_.drawText(textBox(string).bottomLeft(), string);
    painter_.setWorldTransform(before);
}

void PainterDevice::ComputeJustifiedStringBounds(const char* text, float bounds[4]) {
    const QRectF box = QTransform().rotate(-TextProp->GetOrientation()).mapRect(textBox(QString::fromUtf8(text)));
    std::ranges::copy(std::array{box.left(), -box.bottom(), box.width(), box.height()}, bounds);
}

void PainterDevice::ComputeStringBounds(const vtkStdString& text, float bounds[4]) {
    ComputeJustifiedStringBounds(text.c_str(), bounds);
    bounds[0] = bounds[1] = 0;
}

#if VTK_VERSION_NUMBER < VTK_VERSION_CHECK(9, 2, 0)
// VTK 9.1 has deprecated the class, but still asks for these two.
QT_WARNING_PUSH
QT_WARNING_DISABLE_DEPRECATED
void PainterDevice::DrawString(float* point, const vtkUnicodeString& text) {
    DrawString(point, vtkStdString(text.utf8_str()));
}

void PainterDevice::ComputeStringBounds(const vtkUnicodeString& text, float bounds[4]) {
    ComputeStringBounds(vtkStdString(text.utf8_str()), bounds);
}
QT_WARNING_POP
#endif

void PainterDevice::SetColor4(unsigned char colour[4]) { Pen->SetColor(colour[0], colour[1], colour[2], colour[3]); }

void PainterDevice::SetTexture(vtkImageData* /*image*/, int /*properties*/) {}

void PainterDevice::SetLineWidth(float width) { Pen->SetWidth(width); }

void PainterDevice::SetLineType(int type) { Pen->SetLineType(type); }

void PainterDevice::SetMatrix(vtkMatrix3x3* matrix) { matrices_.back() = fromVtk(matrix); }

void PainterDevice::GetMatrix(vtkMatrix3x3* matrix) {
    const QTransform& t = matrices_.back();
    matrix->DeepCopy(std::array{t.m11(), t.m21(), t.dx(), t.m12(), t.m22(), t.dy(), 0.0, 0.0, 1.0}.data());
}

void PainterDevice::MultiplyMatrix(vtkMatrix3x3* matrix) { matrices_.back() = fromVtk(matrix) * matrices_.back(); }

void PainterDevice::PopMatrix() {
    if (matrices_.size() > 1) {
        matrices_.pop_back();
    }
}

void PainterDevice::SetClipping(int* box) { clip_ = QRectF(box[0], Geometry[1] - box[1] - box[3], box[2], box[3]); }

} // namespace veloscope
