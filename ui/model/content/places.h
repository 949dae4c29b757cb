#pragma once

#include "core/data/dataset.h"

#include <cmath>
#include <span>
#include <vector>

namespace veloscope {

/// Laid out as VTK takes points: x, y, x, y, ….
struct Point {
    float x = 0;
    float y = 0;

    [[nodiscard]] bool finite() const { return std::isfinite(x) && std::isfinite(y); }
    [[nodiscard]] float length() const { return std::sqrt(x * x + y * y); }
    friend Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
    friend Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
    friend Point operator*(Point a, float factor) { return {a.x * factor, a.y * factor}; }
    friend float dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
};

/// An embedding, moved and scaled to fill [0, size.x] × [0, size.y], the longer of which is 1.
struct Places {
    const Embedding* source = nullptr;
    Point size{1, 1};
    Point scale{1, 1};           ///< of the source's two axes
    std::vector<Point> ofCell;   ///< NaN for a cell without a place
    std::vector<Point> shuffled; ///< the same in Content::drawOrder

    /// The distance over which the cloud looks continuous: a little more than from cell to cell.
    [[nodiscard]] float grain() const;
};

Places placeCells(const Embedding& embedding, std::span<const int> drawOrder);

} // namespace veloscope
