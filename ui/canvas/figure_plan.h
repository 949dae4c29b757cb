#pragma once

#include "ui/canvas/figure.h"

#include <QSizeF>

namespace veloscope {

// What the export dialog and `veloscope --figure` share.

struct Bounds {
    double low = 0;
    double high = 0;
};
inline constexpr Bounds sideBounds{30, 1000}; ///< millimetres
inline constexpr Bounds dpiBounds{72, 2400};
inline constexpr Bounds fontBounds{4, 36};
inline constexpr Bounds pointSizeBounds{0.2, 5};
inline constexpr int mostColumns = 12;

/// The genes in a list parted by commas or spaces, in any case. Throws an Error for a name that the data lack.
std::vector<std::string> genesIn(const QString& list, const Dataset& data);

constexpr bool isOfGene(ColourBy colourBy) {
    return colourBy == ColourBy::Spliced || colourBy == ColourBy::Unspliced || colourBy == ColourBy::Velocity;
}

/// A panel for each view; for one with cells, for each of `colourings`; and where a gene is shown or colours the cells,
/// for each of `genes`.
std::vector<FigurePanel> panelsFor(const std::vector<ViewKind>& views, const std::vector<std::string>& genes,
                                   const std::vector<PanelColouring>& colourings = {});

/// A page in millimetres on which these panels are legible.
QSizeF suitedSize(const std::vector<FigurePanel>& panels);

} // namespace veloscope
