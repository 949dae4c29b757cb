#pragma once

#include "ui/scenes/parts/sketch.h"

#include <vector>

namespace veloscope {

struct LegendEntry {
    enum class Glyph : std::uint8_t { Dot, Line, Patch, Heading };

    Glyph glyph = Glyph::Dot;
    QString label;
    QColor filling = Qt::transparent;
    Stroke stroke{Qt::transparent, 0};
    int swatch = -1; ///< of the Colouring, if the entry is a category
};

/// Where an entry was drawn.
struct LegendSpot {
    QRectF box;
    LegendEntry entry;
};

/// A colour bar, if the cells are on a scale, and entries. What does not fit is counted in a last entry.
class Legend {
public:
    Legend(Sketch& sketch, const Style& style) : sketch_(sketch), style_(style) {}

    /// The colouring must outlive the legend. Its target and taboo swatches are left to the caller.
    void add(const Colouring& colouring);
    void add(LegendEntry entry);

    /// The width that drawBeside() would like in this area.
    [[nodiscard]] double widthBeside(const QRectF& area) const;
    /// The height that drawBelow() takes.
    [[nodiscard]] double heightBelow(const QRectF& area) const;

    // Each takes its room from `area`.
    std::vector<LegendSpot> drawBeside(QRectF& area, double width);
    std::vector<LegendSpot> drawBelow(QRectF& area);
    /// On the side that leaves the larger picture of that aspect (width over height).
    std::vector<LegendSpot> draw(QRectF& area, double aspect);

private:
    struct Table {
        int rows = 0;
        std::vector<double> widths; ///< of the columns
    };

    [[nodiscard]] Lettering lettering() const { return {style_.ink, style_.smallSize()}; }
    [[nodiscard]] double rowHeight() const { return 1.3 * style_.em; }
    [[nodiscard]] double glyphRoom() const { return (onlyDots_ ? 1.15 : 1.85) * style_.em; }
    [[nodiscard]] double barHeight(double width) const;
    [[nodiscard]] double barWidthBelow(const QRectF& area) const;
    [[nodiscard]] Table tableWithRows(int rows, double width) const;
    [[nodiscard]] Table tableBelow(const QRectF& area) const;
    void drawBar(const QRectF& box);
    std::vector<LegendSpot> drawTable(QPointF corner, const Table& table);
    void drawEntry(const QRectF& box, const LegendEntry& entry);

    Sketch& sketch_;
    const Style& style_;
    const Colouring* scale_ = nullptr;
    std::vector<LegendEntry> entries_;
    std::size_t omitted_ = 0;
    bool onlyDots_ = true;
};

} // namespace veloscope
