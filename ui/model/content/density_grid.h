#pragma once

#include "ui/model/content/places.h"

namespace veloscope {

/// A sum of Gaussian bumps, one for each cell, on a grid over the embedding and a margin around it.
class DensityGrid {
public:
    static constexpr float step = 1.0F / 192;

    explicit DensityGrid(const Places& places);

    /// `place` must be finite.
    void add(Point place, float weight);
    /// Spreads what was added, so that a lone cell of weight 1 peaks at about 1.
    void blur(float sigma);

    /// Interpolated; 0 outside the grid.
    [[nodiscard]] float at(Point place) const;

    // Nodes are numbered row by row, upward.
    [[nodiscard]] int columns() const { return values_.columns(); }
    [[nodiscard]] int rows() const { return values_.rows(); }
    [[nodiscard]] int nodeCount() const { return rows() * columns(); }
    [[nodiscard]] float value(int node) const { return values_.values()[node]; }
    [[nodiscard]] Point placeOf(int node) const;

private:
    float margin_;
    Matrix<float> values_;
};

} // namespace veloscope
