#pragma once

#include "ui/model/content/content.h"
#include "ui/model/content/views.h"

#include <QImage>
#include <QString>
#include <QStringList>

#include <filesystem>
#include <string>
#include <vector>

namespace veloscope {

inline constexpr double millimetresPerInch = 25.4;

struct PanelColouring {
    ColourBy by = ColourBy::Clusters;
    std::string column{}; ///< for ColourBy::Column
};

struct FigurePanel {
    ViewKind kind = ViewKind::Embedding;
    std::string gene{};                        ///< for the views and colours of a gene; empty for the chosen one
    Camera camera{};                           ///< SceneWidget::camera(); the embedding takes the project's instead
    std::optional<PanelColouring> colouring{}; ///< in place of the project's
};

/// Several panels make a lettered grid.
struct Figure {
    std::vector<FigurePanel> panels;
    int columns = 0; ///< 0 chooses from the page's shape
    double widthMm = 89;
    double heightMm = 75;
    int dpi = 600;
    double fontPoints = 7;
    double pointSize = 1; ///< times the size that suits the number of cells
    QString colourMap = QStringLiteral("viridis");
    QString title;
    bool legend = true;
    bool transparent = false;
    bool rasterisePoints = false; ///< in PDF and SVG; axes, lines and text stay vectors
};

QStringList colourMapNames();

/// To be called on the GUI thread before a worker draws the view in space, which alone needs a display.
void prepareSpaceFigures();

// Both may run on a worker, need no display, and fit the panels' genes where that is still to do.

QImage renderFigure(const std::shared_ptr<const Content>& content, const Figure& figure, const Progress& progress);

/// Writes PDF, SVG or PNG, by the file's suffix, atomically.
void exportFigure(const std::shared_ptr<const Content>& content, const Figure& figure,
                  const std::filesystem::path& file, const Progress& progress);

} // namespace veloscope
