#pragma once

#include "ui/scenes/parts/plot.h"

namespace veloscope {

/// A plot with a named lane for each gene or cluster, and values along the lanes. The names are written
/// where there is room, and the camera zooms across the lanes only.
class Lanes {
public:
    struct Options {
        bool rows = true;     ///< lanes run from left to right, the first on top; else they are columns
        QString crowdedTitle; ///< stands for the names when they do not fit
        bool italic = false;
        Camera camera{};
        double leastNameWidth = 0;
    };

    Lanes(Sketch& sketch, const Style& style, const QRectF& area, Axis values, const QStringList& names,
          const Options& options);

    [[nodiscard]] const QRectF& box() const { return plot_.box(); }
    [[nodiscard]] bool named() const { return nameRoom_ > 0; }
    /// From one lane to the next.
    [[nodiscard]] double pitch() const;
    /// `lane` may be fractional.
    [[nodiscard]] QPointF at(double lane, double value) const;
    [[nodiscard]] bool shows(int lane) const;
    [[nodiscard]] QRectF band(int lane) const;
    /// -1 if there is none.
    [[nodiscard]] int laneAt(QPointF place) const;

private:
    bool rows_;
    int count_;
    bool upward_ = false;
    double nameRoom_ = 0;
    Plot plot_;

    Plot layOut(Sketch& sketch, const Style& style, const QRectF& area, Axis values, const QStringList& names,
                const Options& options);
};

} // namespace veloscope
