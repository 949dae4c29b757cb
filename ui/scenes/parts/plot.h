#pragma once

#include "ui/model/content/histogram.h"
#include "ui/scenes/parts/sketch.h"

#include <vector>

namespace veloscope {

struct Axis {
    QString title;
    double low = 0;
    double high = 1;
    bool logarithmic = false;
    bool zooms = true;
    /// If not negative, the axis has no ticks and leaves this much room for the caller's labels.
    double labelRoom = -1;
    double leastRoom = 0; ///< for the ticks of a y axis, so that stacked plots line up
};

/// An axis over the range, with a little room at both ends.
Axis paddedAxis(const QString& title, double low, double high, bool logarithmic = false);

/// A pair of axes, laid out in an area and drawn on construction. The views do their own layout because
/// vtkChartXY's ticks crowd in small panels and its margins do not follow the font.
class Plot {
public:
    Plot(Sketch& sketch, const Style& style, const QRectF& area, const Axis& x, const Axis& y,
         const Camera& camera = {});

    /// Inside the axes.
    [[nodiscard]] const QRectF& box() const { return box_; }
    /// For a logarithmic axis it takes log10 of the value.
    [[nodiscard]] const Mapping& mapping() const { return mapping_; }
    [[nodiscard]] QPointF at(double x, double y) const;
    [[nodiscard]] double xAt(double sceneX) const;
    [[nodiscard]] double yAt(double sceneY) const;

private:
    QRectF box_;
    Mapping mapping_;
    bool logarithmicX_;
    bool logarithmicY_;
};

/// Writes a line at the top of `area`, and takes its room from it. The remark is left out if it does not fit.
void drawHeading(Sketch& sketch, const Style& style, QRectF& area, const QString& heading, const QString& remark = {},
                 bool italic = false);

/// The bins' counts times `factor`, as a filled outline. With `ofLogarithms` the bins are of log10.
void drawHistogram(Sketch& sketch, const Plot& plot, const Histogram& histogram, double factor, bool ofLogarithms,
                   const Stroke& stroke);

/// The grip of a marker that can be dragged.
void drawHandle(Sketch& sketch, const Style& style, QPointF centre, Qt::Orientation moves = Qt::Horizontal);

/// The number of columns with which `count` panels come closest to `aspect` (width over height).
int bestColumns(QSizeF size, int count, double aspect);
/// Row by row.
std::vector<QRectF> gridOf(const QRectF& area, int count, int columns, double gap);

} // namespace veloscope
