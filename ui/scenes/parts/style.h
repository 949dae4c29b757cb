#pragma once

#include "ui/model/content/colouring.h"
#include "ui/scenes/parts/tints.h"

#include <QColor>
#include <QStringList>

#include <array>
#include <vector>

namespace veloscope {

/// How a scene looks. Lengths are in the scene's units: pixels on screen, and on a page whatever makes
/// the font the size that was asked for.
struct Style {
    QColor background{Qt::white};
    QColor ink{0x1f, 0x24, 0x2b};
    int em = 12;          ///< the font's size; all spacing follows it
    double pointSize = 1; ///< times the size that suits the number of cells
    QString colourMap = QStringLiteral("viridis");
    double paleness = 0;     ///< how far the cells' colours are mixed with the background
    bool legend = true;      ///< the key to the view's own lines and marks
    bool cellLegend = false; ///< the key to the cells' colours
    bool onScreen = false;   ///< adds hints, and keeps the layout still while the colours change
    double pixelRatio = 1;   ///< pixels for each unit, for what can only be drawn as an image

    [[nodiscard]] bool dark() const { return background.lightness() < 128; }
    /// Between the background (0) and the ink (1).
    [[nodiscard]] QColor tone(double share) const;
    [[nodiscard]] QColor muted() const { return tone(0.72); }
    [[nodiscard]] QColor accent() const { return dark() ? QColor(0x56b4e9) : QColor(0x0072b2); }
    [[nodiscard]] QColor contrast() const { return dark() ? QColor(0xf0a030) : QColor(0xd55e00); }
    [[nodiscard]] int smallSize() const { return (em * 11 + 6) / 12; }
    /// The width of an ordinary line.
    [[nodiscard]] double hair() const { return em / 12.0; }
};

/// Laid out as VTK takes colours.
using Rgba = std::array<unsigned char, 4>;

/// The sequential maps that Style::colourMap may name.
QStringList sequentialMapNames();

/// The colour of each of a Colouring's shades.
std::vector<Rgba> shadeColours(const Colouring& colouring, const Style& style);

Rgba toRgba(const QColor& colour);
inline QColor toColour(Rgba colour) { return {colour[0], colour[1], colour[2]}; }

} // namespace veloscope
