#pragma once

#include <vtkContextDevice2D.h>
#include <vtkSmartPointer.h>
#include <vtkVersion.h>

#include <QFont>
#include <QHash>
#include <QPainter>
#include <QTransform>

#include <vector>

namespace veloscope {

/// The font of all scenes. It has Greek, and without hinting its widths are the same at any scale.
QFont sceneFont(int pixelSize);

/// Paints a VTK scene with a QPainter: on a widget's image, a PNG, a PDF or an SVG alike. VTK's own
/// devices need OpenGL, and its exporters lose Greek letters, transparency or the data.
///
/// All markers are round, and a line or polygon with a colour for each vertex takes the first.
class PainterDevice final : public vtkContextDevice2D {
public:
    vtkAbstractTypeMacro(PainterDevice, vtkContextDevice2D);

    /// The scene goes to (0, 0, size) in the painter's coordinates. Dots are painted into an image with
    /// `dotResolution` pixels for each of the paint device's; at 0 they stay vectors.
    static vtkSmartPointer<PainterDevice> create(QPainter& painter, QSize size, double dotResolution);

    void DrawPoly(float* points, int n, unsigned char* colours, int components) override;
    void DrawLines(float* points, int n, unsigned char* colours, int components) override;
    void DrawPoints(float* points, int n, unsigned char* colours, int components) override;
    void DrawPointSprites(vtkImageData* sprite, float* points, int n, unsigned char* colours, int components) override;
    void DrawMarkers(int shape, bool highlight, float* points, int n, unsigned char* colours, int components) override;
    void DrawQuad(float* points, int n) override;
    void DrawQuadStrip(float* points, int n) override;
    void DrawColoredPolygon(float* points, int n, unsigned char* colours, int components) override;
    void DrawEllipseWedge(float x, float y, float outerX, float outerY, float innerX, float innerY, float start,
                          float stop) override;
    void DrawEllipticArc(float x, float y, float radiusX, float radiusY, float start, float stop) override;
    void DrawImage(float corner[2], float scale, vtkImageData* image) override;
    void DrawImage(const vtkRectf& box, vtkImageData* image) override;

    void DrawString(float* point, const vtkStdString& text) override;
    void DrawMathTextString(float* point, const vtkStdString& text) override { DrawString(point, text); }
    bool MathTextIsSupported() override { return false; }
    void ComputeStringBounds(const vtkStdString& text, float bounds[4]) override;
    void ComputeJustifiedStringBounds(const char* text, float bounds[4]) override;
#if VTK_VERSION_NUMBER < VTK_VERSION_CHECK(9, 2, 0)
    void DrawString(float* point, const vtkUnicodeString& text) override;
    void ComputeStringBounds(const vtkUnicodeString& text, float bounds[4]) override;
#endif

    void SetColor4(unsigned char colour[4]) override;
    void SetTexture(vtkImageData* image, int properties) override;
    void SetPointSize(float size) override { SetLineWidth(size); }
    void SetLineWidth(float width) override;
    void SetLineType(int type) override;

    void SetMatrix(vtkMatrix3x3* matrix) override;
    void GetMatrix(vtkMatrix3x3* matrix) override;
    void MultiplyMatrix(vtkMatrix3x3* matrix) override;
    void PushMatrix() override { matrices_.push_back(matrices_.back()); }
    void PopMatrix() override;
    void SetClipping(int* box) override;
    void EnableClipping(bool enable) override { clipped_ = enable; }

private:
    PainterDevice(QPainter& painter, QSize size, double dotResolution);

    /// From an item's coordinates, y upward, to the painter's.
    [[nodiscard]] QTransform toPainter() const;
    [[nodiscard]] QPolygonF mapped(const float* points, int n) const;
    [[nodiscard]] QPolygonF arc(QPointF centre, QPointF radii, double start, double stop) const;
    [[nodiscard]] QRectF visibleBox() const;
    [[nodiscard]] QColor brushColour() const;
    /// False if the pen draws nothing.
    bool usePen(const unsigned char* colour = nullptr, int components = 0);
    void strokeClipped(const QPolygonF& line);
    void fillClipped(const QPolygonF& corners, const QColor& colour);
    void drawVectorDots(const float* points, int n, const unsigned char* colours, int stride);
    void drawRasterDots(const float* points, int n, const unsigned char* colours, int stride);
    [[nodiscard]] QFont currentFont() const;
    /// About the anchor on the baseline's side, y downward, before any turning.
    QRectF textBox(const QString& text);

    QPainter& painter_;
    double dotResolution_;
    std::vector<QTransform> matrices_{QTransform()};
    QRectF clip_;
    bool clipped_ = false;
    QHash<std::pair<QString, int>, double> textWidths_; ///< legends measure the same names many times
};

} // namespace veloscope
