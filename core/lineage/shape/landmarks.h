#pragma once

#include "core/data/dataset.h"
#include "core/lineage/shape/geometry.h"

namespace veloscope {

/// Cells among which a shape is sought. Everything here counts them by their rows.
struct CellSample {
    CellSet cells;          ///< which of all the cells they are
    Matrix<float> points;   ///< in the CellSpace
    Matrix<float> averaged; ///< each point averaged with its nearest neighbours
    std::vector<float> weights;
    Matrix<std::int32_t> neighbours; ///< -1 for one that is not among them
    int landmarks = 1;               ///< how many it takes to sum them up
};

/// Small groups that sum up some of a sample's cells.
struct Landmarks {
    std::vector<CellSet> members;
    std::vector<int> landmarkOfCell; ///< -1 for the sample's other cells
    Matrix<float> centres;
    Matrix<float> edges; ///< how many pairs of neighbours join each two

    [[nodiscard]] int count() const { return centres.rows(); }
    /// The share of the two landmarks' edges that join them.
    [[nodiscard]] float linkShare(int a, int b) const;
};

/// A few stray cells give links with less than this share, which no path may take.
inline constexpr float leastLink = 0.004F;
inline constexpr int linkedNeighbours = 15;

/// Cuts `rows` into up to `count` groups, always halving the widest. So the groups cover the shape about evenly, and a
/// rare cell type gets some of its own.
std::vector<CellSet> bisect(const Matrix<float>& points, CellSet rows, int count);

Landmarks placeLandmarks(const CellSample& sample, const CellSet& rows);

/// The typical distance of `points` from their landmark.
double radiusOf(const Landmarks& landmarks, const Matrix<float>& points);

/// The landmarks that `links` join, in groups. Each group of fewer than `leastCells` cells is first linked to the
/// nearest other, as weakly as a link can be. The group with most cells comes first.
std::vector<CellSet> linkedGroups(const Landmarks& landmarks, Matrix<float>& links, std::size_t leastCells);

} // namespace veloscope
