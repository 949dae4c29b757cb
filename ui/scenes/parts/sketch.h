#pragma once

#include "ui/model/content/places.h"
#include "ui/scenes/parts/style.h"

#include <QPolygonF>
#include <QRectF>

#include <QImage>
#include <algorithm>
#include <span>

class vtkContext2D; // NOLINT(readability-identifier-naming): VTK's name

namespace veloscope {

struct Stroke {
    enum class Pattern : std::uint8_t { Solid, Dashed, Dotted };

    QColor colour;
    double width = 1;
    Pattern pattern = Pattern::Solid;
};

/// Text is centred vertically on its anchor.
struct Lettering {
    enum class Align : std::uint8_t { Left, Centre, Right };

    QColor colour;
    int size = 12;
    Align align = Align::Left;
    bool bold = false;
    bool italic = false;
    bool upward = false; ///< turned to read from bottom to top

    [[nodiscard]] double lineHeight() const { return 1.3 * size; }
};

/// From data to the scene: origin + scale × point, axis by axis.
struct Mapping {
    QPointF origin;
    QPointF scale{1, 1};

    QPointF operator()(double x, double y) const { return {origin.x() + scale.x() * x, origin.y() + scale.y() * y}; }
    QPointF operator()(Point point) const { return (*this)(point.x, point.y); }
    [[nodiscard]] Point inverse(QPointF place) const {
        return {static_cast<float>((place.x() - origin.x()) / scale.x()),
                static_cast<float>((place.y() - origin.y()) / scale.y())};
    }
    QPolygonF operator()(std::span<const Point> points) const {
        QPolygonF mapped(std::ssize(points));
        std::ranges::transform(points, mapped.begin(), *this);
        return mapped;
    }
};

/// vtkContext2D in the terms that the views are laid out in: Qt's geometry, with y downward.
class Sketch {
public:
    Sketch(vtkContext2D& context, double height) : context_(context), height_(height) {}

    void line(const QPolygonF& points, const Stroke& stroke);
    void line(QPointF from, QPointF to, const Stroke& stroke) { line(QPolygonF({from, to}), stroke); }
    /// A line for each pair of points.
    void segments(const QPolygonF& ends, const Stroke& stroke);
    void fill(const QPolygonF& corners, const QColor& colour);
    /// The union of quadrilaterals, four points each.
    void fillQuads(const QPolygonF& corners, const QColor& colour);
    void roundedBox(const QRectF& box, double radius, const QColor& colour);
    void disc(QPointF centre, double radius, const QColor& colour);
    void ring(QPointF centre, double radius, const Stroke& stroke);
    void arrowhead(QPointF centre, QPointF direction, double length, const QColor& colour);
    void dots(std::span<const Point> points, std::span<const Rgba> colours, const Mapping& mapping, double diameter);
    /// The image has its lowest row first.
    void image(const QRectF& box, const QImage& image);

    /// Text is never interpreted, and always takes one line.
    void text(QPointF anchor, const QString& text, const Lettering& lettering);
    /// Wrapped to the box's width, from its top. Returns the height used.
    double paragraph(const QRectF& box, const QString& text, const Lettering& lettering);
    double width(const QString& text, const Lettering& lettering);
    QString elided(const QString& text, double room, const Lettering& lettering);
    QStringList wrapped(const QString& text, double room, const Lettering& lettering);

    /// Applies to everything but text.
    void clip(const QRectF& box);
    void unclip();

private:
    void use(const Stroke& stroke, const QColor& filling);
    void use(const Lettering& lettering);
    [[nodiscard]] std::vector<float> flipped(const QPolygonF& points) const;

    vtkContext2D& context_;
    double height_;
};

} // namespace veloscope
