#pragma once

#include "ui/scenes/parts/sketch.h"

#include <optional>
#include <vector>

namespace veloscope {

/// Finds places for names on a picture of cells, so that none covers another.
class NameLayout {
public:
    /// `cells` is a sample of all that are drawn in `box`.
    NameLayout(const Style& style, const QRectF& box, QPolygonF cells)
        : style_(style), box_(box), cells_(std::move(cells)) {}

    /// At `anchor` or near it, or nowhere if there is no room. A name that would hide much of what it
    /// names, of which `members` is a sample, steps aside.
    std::optional<QRectF> add(Sketch& sketch, const QString& name, const Lettering& lettering, QPointF anchor,
                              const QPolygonF& members = {});

    /// Outside the closed curve, on the side where it hides fewest cells. Later names keep off a small curve.
    void addBeside(Sketch& sketch, const QString& name, const Lettering& lettering, const QPolygonF& curve);

    /// Later names step aside from this line where they can.
    void keepOff(const QPolygonF& line);

    [[nodiscard]] bool covers(const QRectF& box) const;
    void draw(Sketch& sketch) const;

private:
    struct Name {
        QString text;
        Lettering lettering;
        QPointF anchor;
        QRectF box;
    };

    [[nodiscard]] QRectF boxAt(QPointF centre, QSizeF size) const;

    const Style& style_;
    QRectF box_;
    QPolygonF cells_;
    QPolygonF lines_; ///< points at even steps along them
    std::vector<Name> names_;
    std::vector<QRectF> keptClear_;
};

} // namespace veloscope
